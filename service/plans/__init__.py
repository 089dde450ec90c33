"""Plans as callers see them: scored, and with clock times."""
