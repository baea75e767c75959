"""What the page shows of each kind of equipment: a file each, and the table of them."""
