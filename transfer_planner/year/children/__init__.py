"""Children by name: the roll, their seats, who may see them, and the year's end."""
