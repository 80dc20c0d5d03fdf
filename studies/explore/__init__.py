"""The public methods that explore any table, with or without a study."""
