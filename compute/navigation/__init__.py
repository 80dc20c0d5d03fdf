"""Zooming into a huge table, after Kruiger, Telea and Hurter, "PNIELD"."""
