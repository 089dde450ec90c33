"""Scenario to front: a plain library, with no knowledge of HTTP, databases or queues."""
