"""The processes of a live benchmark: broker, controller, plant and a bare echo."""
