"""Give a study what its user already knows: descriptors of levels, and earlier studies."""
