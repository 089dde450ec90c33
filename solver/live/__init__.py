"""The parts of a re-plan: where a plan stands at a minute, and what changes make of it."""
