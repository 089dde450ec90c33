"""Plans the replacement buses when a metro line fails."""
