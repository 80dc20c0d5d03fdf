"""What the experiment is: roles, bounds, formulas and conditions, guessed or stated."""
