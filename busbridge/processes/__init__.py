"""The service's operating-system processes: starting them, restarting them, ending them."""

from busbridge.clashes import refuse_clashes

refuse_clashes("worker")
