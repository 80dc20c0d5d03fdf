"""Measured rows that come from outside: importing, reading again, excluding, images."""
