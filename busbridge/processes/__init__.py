"""The service's operating-system processes: starting them, restarting them, ending them."""
