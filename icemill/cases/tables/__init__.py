"""Tables of figures in CSV and Excel files, read as people really save them."""

from icemill.cases.tables.columns import Column
from icemill.cases.tables.reader import FileTable, read_figures, read_table

Figures = FileTable  # its name in the first release

__all__ = ["Column", "Figures", "FileTable", "read_figures", "read_table"]
