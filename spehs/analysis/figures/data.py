"""Runs a figure's queries on a run file, and draws their rows."""

import re
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import pandas as pd

from spehs import resources
from spehs.analysis.figures import Figure
from spehs.analysis.figures.canvas import Canvas, Drawing
from spehs.analysis.figures.selection import Selection, select
from spehs.analysis.figures.style import BAND_NOTE, SETTINGS
from spehs.errors import SpehsError, suggestion
from spehs.store.runfile import Connection
from spehs.store.scope import only_runs
from spehs.text import printable


@dataclass(frozen=True)
class FigureData:
    """A figure with the SQL that was run for it, and the rows that came back."""

    figure: Figure
    caption: str
    sql: tuple[str, ...]
    frames: tuple[pd.DataFrame, ...]
    branches: tuple[str, ...] = ()

    def drawn(self, narrow: bool = False) -> Drawing:
        """Draw the figure in spehs's style. The user's matplotlib settings are left unchanged."""
        if self.figure.draw is None:
            raise SpehsError(f"'{self.figure.name}' is a table, so it has rows but no drawing.")
        with matplotlib.style.context(["default", SETTINGS]):
            canvas = Canvas(narrow, self.branches)
            self.figure.draw(canvas, *map(_with_plain_labels, self.frames))
            return canvas.finished()


def figure_data(connection: Connection, figure: Figure, selection: Selection) -> FigureData | None:
    """The figure's rows, or None if the file lacks what it needs."""
    models = _values(connection, "SELECT DISTINCT model FROM runs")
    if figure.models and models.isdisjoint(figure.models):
        return None
    # A query can count every history of a study before it finds that it has no rows to give.
    if not all(_values(connection, f"SELECT 1 FROM {table} LIMIT 1") for table in figure.needs):
        return None
    texts = [resources.statement(name) for name in figure.queries]
    first = _rows(connection, texts[0], selection)
    if first.empty:
        return None
    frames = (first, *(_rows(connection, text, selection) for text in texts[1:]))
    sql = tuple(map(selection.filled, texts))
    return FigureData(figure, _caption(figure, selection, first), sql, frames, selection.branches)


def _caption(figure: Figure, selection: Selection, rows: pd.DataFrame) -> str:
    caption = selection.filled(figure.caption)
    if len(selection.replicates) == 1:
        caption = re.sub(r"Runs(?: pooled)?: \d+\.", "", caption.replace(BAND_NOTE, ""))
    return " ".join(f"{caption} {figure.remark(rows) if figure.remark else ''}".split())


def available_figures(
    connection: Connection, figures: Mapping[str, Figure], selection: Selection
) -> list[FigureData]:
    """Every figure that the file has the rows for."""
    results = (figure_data(connection, figure, selection) for figure in figures.values())
    return [found for found in results if found]


def named_figure(
    connection: Connection,
    figures: Mapping[str, Figure],
    name: str,
    selection: Selection | None = None,
) -> FigureData:
    """The figure with this name, or an error that lists those that the file can give."""
    if name not in figures:
        raise SpehsError(f"There is no figure named '{name}'. {suggestion(name, figures)}")
    figure, selection = figures[name], selection or select(connection)
    if found := figure_data(connection, figure, selection):
        return found
    names = [other.figure.name for other in available_figures(connection, figures, selection)]
    possible = ", ".join(names) or "none"
    raise SpehsError(f"The file lacks the rows for '{name}'. It can give these: {possible}.")


def _rows(connection: Connection, text: str, selection: Selection) -> pd.DataFrame:
    # DuckDB does not always carry a choice of runs across joins, and would read every history.
    runs = selection.histories_read_by(text)
    is_narrowed = runs and _values(connection, "SELECT run_id FROM runs") != {*runs}
    with only_runs(connection, runs) if is_narrowed else nullcontext():
        return connection.execute(selection.filled(text)).df()


def _with_plain_labels(frame: pd.DataFrame) -> pd.DataFrame:
    """Copy a frame, and make its text safe to draw.

    SVG cannot hold control codes, and a legend leaves out a label that begins with `_`.
    """

    def plain(value: object) -> object:
        return re.sub("^_", "\u200b_", printable(value)) if isinstance(value, str) else value

    texts = [name for name, kind in frame.dtypes.items() if pd.api.types.is_string_dtype(kind)]
    return frame.assign(**{name: frame[name].map(plain) for name in texts})


def _values(connection: Connection, query: str) -> set[Any]:
    return {value for (value,) in connection.execute(query).fetchall()}
