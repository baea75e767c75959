"""What all devices share: one step at a time, over a link that loses messages."""
