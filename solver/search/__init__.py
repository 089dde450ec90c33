"""From a problem to its non-dominated plans."""
