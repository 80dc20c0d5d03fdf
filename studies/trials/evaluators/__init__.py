"""Ways to verify a configuration."""
