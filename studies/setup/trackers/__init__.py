"""Tables that other tools wrote: which column is what, and which runs did not finish."""
