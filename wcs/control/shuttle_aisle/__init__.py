"""A shuttle aisle: two tote lifts, shuttles, and the lift that moves them between tiers."""
