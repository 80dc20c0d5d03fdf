"""What a user knows beyond the rows: numbers that describe levels, and earlier studies."""
