"""A scenario as arrays: its sections, flows, travel times and fleet."""
