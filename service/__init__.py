"""HTTP, schemas, the store and the web page."""
