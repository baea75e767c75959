"""Which dispenser each SKU goes in, and how many channels it gets."""
