"""Simulated annealing on one solution, with its moves, repair, pruning and archives."""
