"""State machines that turn orders into tasks, and tasks into steps."""
