"""Class formulas, tables and checks, one file to a subject."""
