"""Which storage policy suits a crane aisle whose pallets may be shared."""
