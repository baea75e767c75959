"""Requests from the warehouse management system, from arrival to their last event."""
