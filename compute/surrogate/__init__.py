"""Surrogate models, which predict outcomes from parameters.

A `Surrogate` has an `OutcomeModel` for each outcome, and that wraps a `Predictor` of one of the
kinds in `registry.py`: a Gaussian process or a deep ensemble.
"""
