"""A table's columns as levels, and what the Levels page and `summarize_levels` say of them."""
