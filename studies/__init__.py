"""A study, and a package for each step of the work on it. See docs/architecture.md."""
