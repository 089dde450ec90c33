"""`single` and `combined` as a linear program: its columns, its bound, and rounding it to plans."""
