"""Measurements of speed, memory and search quality. docs/benchmarks.md has their results."""
