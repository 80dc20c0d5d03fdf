"""What each level of each parameter does to an outcome, after Tyagi et al., "ICE"."""
