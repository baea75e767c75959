"""What the warehouse is: layout, locations, motion."""
