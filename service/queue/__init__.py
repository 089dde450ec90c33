"""The broker, whose messages wake the workers."""
