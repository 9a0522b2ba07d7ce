"""The approval report. `sections` turn results into a `document`, which `pdf` and `html` write out."""
