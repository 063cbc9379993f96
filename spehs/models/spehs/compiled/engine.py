"""Grows the kernel's arrays as it needs them, and returns its rows in batches."""

from functools import partial
from typing import Any

import numpy as np

from spehs.models.spehs.codes import MARRIAGE
from spehs.models.spehs.compiled import kernel
from spehs.models.spehs.compiled.handover import as_bytes, changed_rows, forget_closed_rows, in_use
from spehs.models.spehs.compiled.loading import RENAMED, load
from spehs.models.spehs.compiled.world import COUNTS, ROWS, empty_people, scratch_for
from spehs.models.spehs.migration import CENSUS_COLUMNS, Census
from spehs.models.spehs.rules import Rules
from spehs.models.spehs.schedule import ParameterSchedule
from spehs.models.spehs.snapshot import Snapshot
from spehs.numerics.scans import padded
from spehs.store.rows import Rows

_GROWING = ("people", "unions", *ROWS)
# Forgetting the dead costs as much as a few months, and more in a small population.
_MOST_KEPT, _FEW_GONE = 1.1, 500  # people for each who is alive, and so many more
_SPARE_ROWS = 8  # for each person: some decades of a table, so that it seldom moves
_MOST_SPARE_ROWS = 8_000_000  # a large population's rows are handed over before they are so many


class Engine:
    """The `compiled` engine."""

    def __init__(self, snapshot: Snapshot, schedule: ParameterSchedule) -> None:
        self._schedule, self._stored = schedule, snapshot.month
        # The most rows that a month can add for each resident or immigrant. The kernel checks
        # no index, so these are bounds, not estimates. Untouched capacity costs no memory.
        most = self._per_person = np.ones(1, COUNTS)
        periods = schedule.scenario.timeline.values()
        children = 1 + any(period.pregnancy.twins for period in periods)
        most["people"] = most["tblALives"] = children
        most["tblAFertilityEvents"], most["infections"] = 2 + children, 3 + children
        most["episodes"] = (1 + children) * len(schedule.states)
        markets = len(schedule.scenario.union_types) + any(
            period.marriage.rates for period in periods
        )
        most["unions"] = most["tblAUnions"] = 1 + markets
        most["entrants"] = most["emigrations"] = schedule.is_open
        most["cd4_stages"] = (1 + children) * (schedule.scenario.hiv.stages is not None)
        self._world = load(snapshot, schedule, partial(self._capacity, len(snapshot.people)))
        self._counts, self._counters = self._world.counts[0], [*snapshot.last_ids]
        self._handed_over = False

    @property
    def month(self) -> int:
        """The last month simulated."""
        return int(self._counts["month"])

    @property
    def alive(self) -> int:
        """The number alive at the end of that month."""
        return int(self._counts["alive"])

    @property
    def last_ids(self) -> dict[str, int]:
        """The highest id of each table."""
        return {name: int(self._counts[name]) for name in self._counters}

    def advance(self, rules: Rules, target_size: int) -> None:
        """Simulate twelve months, or stop after one that ends with `target_size` people alive."""
        self._forget_handed_over()
        start = self.month
        while not kernel.advance(self._world, rules, start, target_size, self._per_person):
            self._grow(self.alive + len(rules.arrivals))
        if self._counts["people"] > _MOST_KEPT * self.alive + _FEW_GONE:
            self._forget_those_gone()

    def census(self) -> Census:
        """The residents and their marriages, from which the next year's migration is planned."""
        people, unions = self._world.people, in_use(self._world, "unions")
        residents, married = np.flatnonzero(people.resident), unions["type"] == MARRIAGE
        names = {name: RENAMED.get(name, name) for name in CENSUS_COLUMNS}
        columns = {name: getattr(people, own)[residents] for name, own in names.items()}
        return Census(
            columns, people.id[np.column_stack([unions["her"][married], unions["his"][married]])]
        )

    def drain(self) -> Rows:
        """The rows that are new or changed since the last call."""
        self._forget_handed_over()
        rows = changed_rows(self._world, self._schedule, self._stored)
        self._stored, self._handed_over = self.month, True
        return rows

    def _forget_handed_over(self) -> None:
        """Drop closed rows only when the run goes on, which saves that work at its end."""
        if self._handed_over:
            forget_closed_rows(self._world)
            self._handed_over = False

    def _capacity(self, people: int, name: str, count: int) -> int:
        """The length to give an array that holds `count` rows, in a population of this size."""
        month = int(self._per_person[name][0]) * people
        if name not in ROWS:
            return padded(2 * (count + month))
        return 2 * count + month + min(_SPARE_ROWS * people, _MOST_SPARE_ROWS)

    def _grow(self, people: int) -> None:
        """Replace one array at a time, so that the population is never in memory twice."""
        sizes = len(self._world.people.id), len(self._world.unions)
        for name in _GROWING:
            count, month = int(self._counts[name]), int(self._per_person[name][0]) * people
            length = self._capacity(people, name, count)
            if name == "people" and count + month > sizes[0]:
                larger = empty_people(length, len(self._schedule.states))
                for field, column in larger._asdict().items():
                    column[:count] = getattr(self._world.people, field)[:count]
                    self._replace(people=self._world.people._replace(**{field: column}))
            elif name != "people" and count + month > len(getattr(self._world, name)):
                records = np.empty(length, getattr(self._world, name).dtype)
                as_bytes(records)[:count] = as_bytes(in_use(self._world, name))
                self._replace(**{name: records})
        if sizes != (grown := (len(self._world.people.id), len(self._world.unions))):
            self._replace(scratch=scratch_for(*grown))

    def _replace(self, **arrays: Any) -> None:
        self._world = self._world._replace(**arrays)

    def _forget_those_gone(self) -> None:
        """Drop the dead and the emigrants, so that a month's cost depends on residents alone."""
        people, count = self._world.people, self._counts["people"]
        unions = in_use(self._world, "unions")
        new_indices = np.cumsum(people.resident[:count], dtype=np.int32) - 1
        unions["her"], unions["his"] = new_indices[unions["her"]], new_indices[unions["his"]]
        living = np.flatnonzero(people.resident[:count])
        for column in (column for column in people if np.count_nonzero(column[:count])):
            column[: len(living)] = column.take(living, axis=0)
            column[len(living) : count] = 0
        self._counts["people"] = len(living)
