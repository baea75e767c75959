"""The conveyor loop."""
