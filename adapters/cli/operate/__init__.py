"""The commands that ask a running controller, and the verbs that operate it."""
