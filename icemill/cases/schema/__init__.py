"""The keys of the case file, one module to a table."""
