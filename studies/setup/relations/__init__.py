"""What a new study's rows say about its parameters: sums, equations, and columns that follow."""
