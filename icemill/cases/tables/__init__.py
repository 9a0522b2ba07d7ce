"""Tables of figures in CSV and Excel files, read as people really save them."""

from icemill.cases.tables.headings import Column
from icemill.cases.tables.reader import FileTable, read_figures, read_table

__all__ = ["Column", "FileTable", "read_figures", "read_table"]
