"""What every request passes through: access, bodies, errors, the log and metrics."""
