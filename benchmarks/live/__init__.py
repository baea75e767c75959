"""The parts of the benchmarks that run real processes: broker, controller, plant and WMS."""
