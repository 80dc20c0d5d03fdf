"""First guesses at what each column is. The user can overrule every one."""
