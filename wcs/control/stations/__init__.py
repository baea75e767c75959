"""Pick stations, and the orders that they fill."""
