"""The neighbourhoods of the annealing. Each move drafts a change to a few buses."""
