"""HTTP, schemas, the store and the web page."""

__version__ = "1.1.0"
