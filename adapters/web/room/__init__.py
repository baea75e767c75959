"""The control room: a page, and the feed that keeps it current."""
