"""Which groups of columns hold structure, after Li, Lai and Yuan, "Subspace-Map"."""
