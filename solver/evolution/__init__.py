"""NSGA-II: the paper's encoding and operators, and the hybrid that adds local search."""
