"""The [project] table."""

from icemill.cases.schema.fields import Table, Text, key


class Project(Table):
    """Who made the calculation and for what. It is printed in the report and changes no result."""

    title: Text | None = key("Name of the project.")
    vessel: Text | None = key("The ship's name or yard number.")
    client: Text | None = key("Who the calculation is for.")
    society: Text | None = key("The class society that it goes to.")
    document: Text | None = key("Document number.")
    revision: Text | None = key("Revision of the document.")
    date: Text | None = key("Date of this revision.")
    author: Text | None = key("Who prepared it.")
    company: Text | None = key("The author's company.")
    checked_by: Text | None = key("Who checked it.")
    notes: Text | None = key("Free text, such as where the data came from.")
