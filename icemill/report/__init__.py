"""The approval report: a result's view is laid out as a `document`, which `pdf` and `html` write out."""
