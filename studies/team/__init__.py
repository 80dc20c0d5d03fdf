"""Who may use a server: people with accounts, holders of a link, and rigs."""
