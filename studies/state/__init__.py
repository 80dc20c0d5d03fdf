"""A study at one moment: its settings, its rows, and what follows from them."""
