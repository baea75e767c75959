"""The HTTP API and the probes."""
