"""Where records and events are made durable."""
