"""What the Trials page shows."""
