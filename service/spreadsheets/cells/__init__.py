"""What one cell says: a number, a day, a time, a place, or a header's hint."""
