"""What to build: aisles, tiers, columns and shuttles for a capacity and a rate."""
