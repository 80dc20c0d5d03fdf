"""Copying and deleting whole studies."""
