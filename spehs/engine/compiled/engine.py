"""Gives the kernel room to work in, and hands over its rows."""

import numpy as np
import pyarrow as pa

from spehs.engine import codes
from spehs.engine.compiled import kernel
from spehs.engine.compiled.loading import load
from spehs.engine.compiled.world import COUNTS, NULL, ROWS, World, nobody, scratch_for
from spehs.engine.rules import Rulebook, Rules
from spehs.engine.scans import padded
from spehs.engine.snapshot import Snapshot
from spehs.store.rows import OPEN_ROWS, Rows, nullable

_GROWING = ("people", "unions", *ROWS)
_MOST_KEPT = 1.1  # people for each who is alive; forgetting the dead costs as much as a few months
_END = {
    "tblALives": "lngDOD",
    "tblAUnions": "lngDOS",
    "tblAPregnancies": "lngDOE",
    "episodes": "end_month",
}


class Engine:
    """The `compiled` engine."""

    def __init__(self, snapshot: Snapshot, book: Rulebook) -> None:
        self._book, self._stored, self._counters = book, snapshot.month, [*snapshot.last_ids]
        self._world = load(snapshot, book)
        self._counts = self._world.counts[0]
        # The most rows that a month can add for each person alive at its start. The kernel checks
        # no index, so these are bounds, not estimates. Room that stays untouched costs no memory.
        self._room = np.zeros(1, COUNTS)
        for name in _GROWING:
            self._room[name] = 1
        self._room["tblAFertilityEvents"], self._room["infections"] = 3, 4
        self._room["episodes"] = 2 * len(book.states)

    @property
    def month(self) -> int:
        """The last month simulated."""
        return int(self._counts["month"])

    @property
    def alive(self) -> int:
        """At its end."""
        return int(self._counts["alive"])

    @property
    def last_ids(self) -> dict[str, int]:
        """The highest id of each table."""
        return {name: int(self._counts[name]) for name in self._counters}

    def advance(self, rules: Rules, enough: int) -> None:
        """Simulate twelve months, or stop after one that ends with `enough` people alive."""
        year_begins = self.month
        while not kernel.advance(self._world, rules, year_begins, enough, self._room):
            self._grow()
        if self._counts["people"] > _MOST_KEPT * self.alive:
            self._forget_the_dead()

    def drain(self) -> Rows:
        """The rows that are new or changed since the last call."""
        rows = {name: self._as_arrow(name, self._changed(name)) for name in ROWS}
        self._forget_closed_rows()
        self._stored = self.month
        return rows

    def _used(self, name: str) -> np.ndarray:
        return getattr(self._world, name)[: self._counts[name]]

    def _grow(self) -> None:
        arrays = self._world._asdict()
        for name in _GROWING:
            used, month = int(self._counts[name]), int(self._room[name][0]) * self.alive
            old = arrays[name]
            if name == "people" and used + month > len(old.id):
                arrays[name] = nobody(padded(2 * (used + month)), old.spells.shape[1])
                for column, old_column in zip(arrays[name], old, strict=True):
                    column[:used] = old_column[:used]
            elif name != "people" and used + month > len(old):
                arrays[name] = np.empty(2 * (used + month), old.dtype)
                _plain(arrays[name])[:used] = _plain(old)[:used]
        arrays["scratch"] = scratch_for(len(arrays["people"].id), len(arrays["unions"]))
        self._world = World(**arrays)

    def _forget_the_dead(self) -> None:
        """So that the cost of a month follows the living."""
        people, unions, count = self._world.people, self._used("unions"), self._counts["people"]
        new_places = np.cumsum(people.alive[:count], dtype=np.int32) - 1
        unions["her"], unions["his"] = new_places[unions["her"]], new_places[unions["his"]]
        living = np.flatnonzero(people.alive[:count])
        for column in people:
            column[: len(living)] = column.take(living, axis=0)
            column[len(living) : count] = 0
        self._counts["people"] = len(living)

    def _changed(self, name: str) -> np.ndarray:
        rows = self._used(name)
        if name == "tblALives":
            return _where(rows, rows["changed"] != 0)
        if name in OPEN_ROWS:
            new = rows[OPEN_ROWS[name][1]] > self._stored
            return _where(rows, new | (rows[_END[name]] != NULL))
        return rows

    def _as_arrow(self, name: str, rows: np.ndarray) -> pa.Table:
        words = {"route": codes.ROUTES, "state": self._book.states, "cause": [*self._book.causes]}
        columns = {}
        for column in rows.dtype.names or ():
            values = rows[column].copy()
            if column in words:
                columns[column] = pa.array(words[column], pa.string()).take(values)
            elif values.dtype in (np.int16, np.int32):
                columns[column] = nullable(values, -1 if values.dtype == np.int16 else NULL)
            else:
                columns[column] = values
        columns.pop("changed", None)
        return pa.table(columns)

    def _forget_closed_rows(self) -> None:
        """Keep the open rows, and point people and unions to their new places."""
        places = {}
        for name, end in _END.items():
            is_open = self._used(name)[end] == NULL
            places[name] = np.cumsum(np.append(0, is_open), dtype=np.int32)
            kept = _where(self._used(name), is_open)
            self._counts[name] = len(kept)
            _plain(self._used(name))[:] = _plain(kept)
        self._counts["tblAFertilityEvents"] = self._counts["infections"] = 0
        self._used("tblALives")["changed"] = 0
        people, count = self._world.people, self._counts["people"]
        self._used("unions")["row"] = np.arange(self._counts["unions"])
        # A pointer that is not in use may hold anything.
        for name, pointers in (
            ("tblALives", people.row),
            ("tblAPregnancies", people.pregnancy),
            ("episodes", people.spells),
        ):
            pointers[:count] = places[name].take(pointers[:count], mode="clip")


def _plain(records: np.ndarray) -> np.ndarray:
    """numpy copies records field by field, and plain bytes several times faster."""
    return records.view(f"V{records.itemsize}")


def _where(records: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    return _plain(records).compress(chosen).view(records.dtype)
