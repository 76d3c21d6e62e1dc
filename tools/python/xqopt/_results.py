"""What results are made of."""

from html import escape
from types import SimpleNamespace
from typing import Any


class Table(list[dict[str, Any]]):
    """Rows that all have the same keys, as `pandas.DataFrame` takes them."""

    def _repr_html_(self) -> str:
        def row(tag: str, cells: Any) -> str:
            texts = ("" if cell is None else escape(str(cell)) for cell in cells)
            style = "text-align: left; white-space: pre-wrap"
            return "".join(f'<{tag} style="{style}">{text}</{tag}>' for text in texts)

        rows = [row("th", self[0] if self else ()), *(row("td", one.values()) for one in self)]
        return "<table>" + "".join(f"<tr>{cells}</tr>" for cells in rows) + "</table>"


class Report(SimpleNamespace):
    """Named values, which show as the command line prints them."""

    text: str

    def __repr__(self) -> str:
        return self.text


class TableReport(Table):
    """Rows and named values, which show as the command line prints them."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self.text)}</pre>"
