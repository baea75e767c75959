"""Our strategy: every choice is priced in seconds, from the site's own travel times."""
