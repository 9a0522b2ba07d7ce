"""The case file: schema, units, table readers and packaged examples."""
