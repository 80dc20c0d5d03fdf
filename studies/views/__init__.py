"""What the pages show, as plain data: a package for each page, and beside them what they share."""
