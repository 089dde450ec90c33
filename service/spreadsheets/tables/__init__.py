"""A sheet as a list or a matrix: its header, its columns and its rows."""
