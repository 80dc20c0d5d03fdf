"""Rows as points in a plane, for the Projection and Navigate pages and their public names."""
