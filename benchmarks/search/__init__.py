"""How close to the best each method comes on the same budget."""
