"""A trial's life: recording, verifying, closing, the budget and the autopilot."""
