"""Slow, obvious versions of the model. They read plain JSON and import nothing from `solver`."""
