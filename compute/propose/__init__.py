"""Choosing what to try next: batch, multi-objective Bayesian optimization, and space filling.

`candidates` makes a pool, `refine` improves it by gradient, `acquisition` scores it, and `select`
picks the batch, by the model's `beliefs` and without `twins`. `strategies` puts these together.
Configurations are codes (n, parameters).
"""
