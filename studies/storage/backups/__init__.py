"""A data folder as one zip file, and back."""
