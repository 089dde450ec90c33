"""One module per resource. Each route is a few lines; errors are raised, never returned."""
