"""The checkup: what deserves a look before the next trial is run. Each kind has a module."""
