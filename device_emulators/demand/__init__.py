"""Made-up stock and work, for demonstrations and for order files that come without stock."""
