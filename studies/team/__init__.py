"""Who may do what: accounts, members, links and rigs, and what people note in a review."""
