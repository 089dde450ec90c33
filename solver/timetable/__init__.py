"""The plan under search, held so that a change is scored by as little work as it disturbs."""
