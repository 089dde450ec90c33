"""Chooses the routes of `routes`, and the buses on each, by a quick model of frequencies."""
