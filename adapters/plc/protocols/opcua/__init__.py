"""OPC UA: a variable node for each value."""
