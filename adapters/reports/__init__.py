"""One design for every report: the answer, what supports it, and its inputs."""
