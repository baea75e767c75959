"""Pallets feed totes."""
