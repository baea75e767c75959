"""The plant: emulated devices, demand, and the virtual-time driver."""
