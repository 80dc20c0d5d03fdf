"""The Projection and Navigate pages, which share one scatter plot."""
