"""The outside: command line, broker, store, web and files."""
