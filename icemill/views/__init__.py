"""What each kind of result shows, declared once for the terminal, CSV, the report and notebooks."""
