"""A file of trips to the scenario's `demand`."""
