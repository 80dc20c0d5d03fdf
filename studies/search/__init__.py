"""Bayesian optimization of a study: training surrogates, proposing, and saying why."""
