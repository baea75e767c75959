"""The decisions that only a cross-aisle block has."""
