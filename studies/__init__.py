"""Tables, studies, their storage, jobs and evaluators."""
