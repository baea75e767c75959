"""Orders one carrier's jobs, given set-up times, precedences, ready times and due times."""
