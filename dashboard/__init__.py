"""Layouts, components and figures: plain data in, components out."""
