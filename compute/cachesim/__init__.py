"""A three-tier block cache simulator."""
