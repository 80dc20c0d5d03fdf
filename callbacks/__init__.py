"""One module a page: read inputs, call a study, return components."""
