"""Projections that follow a slider, after Appleby et al., "HyperNP"."""
