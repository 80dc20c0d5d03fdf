"""A model that predicts outcomes from parameters."""
