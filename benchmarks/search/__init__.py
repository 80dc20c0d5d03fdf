"""How good a front each method finds on the same budget."""
