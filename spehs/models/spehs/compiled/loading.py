"""Turns a snapshot into the kernel's arrays."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from spehs.models.spehs.codes import MARRIAGE, STILL_PREGNANT
from spehs.models.spehs.compiled import world
from spehs.models.spehs.compiled.world import COUNTS, NULL, ROWS, UNION, People, World
from spehs.models.spehs.layout import PERSON
from spehs.models.spehs.schedule import ParameterSchedule
from spehs.models.spehs.snapshot import Snapshot

RENAMED = {"lngID": "id", "lngDOB": "dob", "bytSex": "sex", "bytActivity": "activity"}
_OF_OPEN_ROWS = {"changed": 0, "bytEndType": STILL_PREGNANT}


def load(
    snapshot: Snapshot, schedule: ParameterSchedule, capacity: Callable[[str, int], int]
) -> World:
    """The population's arrays. `capacity` gives the length of each from its name and its rows."""
    episodes, pregnancies = snapshot.numbered_episodes(schedule), snapshot.pregnancies
    open_rows = {
        "tblALives": snapshot.people,
        "tblAUnions": snapshot.unions,
        "tblAPregnancies": pregnancies,
        "episodes": episodes,
    }
    count, counts = len(snapshot.people), np.zeros(1, COUNTS)
    sizes = {name: len(open_rows.get(name, ())) for name in ROWS} | {"unions": len(snapshot.unions)}
    arrays = {name: np.empty(capacity(name, n), ROWS.get(name, UNION)) for name, n in sizes.items()}
    for name, table in open_rows.items():
        _fill_rows(arrays[name][: len(table)], table)
    people = world.empty_people(capacity("people", count), len(schedule.states))
    _fill_people(People(*(column[:count] for column in people)), snapshot.people_to_load(episodes))
    _fill_unions(arrays["unions"][: len(snapshot.unions)], snapshot, people)
    in_episodes = snapshot.indices(episodes["life_id"])
    people.spells[in_episodes, episodes["state"].to_numpy()] = np.arange(len(episodes))
    people.pregnancy[snapshot.indices(pregnancies["lngFemaleID"])] = np.arange(len(pregnancies))
    numbers = {"month": snapshot.month, "alive": count, "people": count} | snapshot.last_ids
    numbers["oldest_first"] = int(np.all(np.diff(people.dob[:count]) >= 0))
    for name, number in (numbers | sizes).items():
        counts[name] = number
    scratch = world.scratch_for(len(people.id), len(arrays["unions"]))
    return World(counts=counts, people=people, scratch=scratch, **arrays)


def _fill_rows(rows: np.ndarray, table: pa.Table) -> None:
    for column in rows.dtype.names or ():
        missing = -1 if rows.dtype[column] == np.int16 else NULL
        if column in table.column_names:
            rows[column] = table[column].fill_null(missing).to_numpy()
        else:
            rows[column] = _OF_OPEN_ROWS.get(column, missing)


def _fill_people(people: People, table: pa.Table) -> None:
    for column in (*RENAMED, *PERSON):
        if np.count_nonzero(values := table[column].to_numpy()):  # untouched zeros take no memory
            getattr(people, RENAMED.get(column, column))[:] = values
    people.key[:] = table["lngDrawKey"].to_numpy().view(np.uint64)
    people.row[:], people.resident[:] = np.arange(len(table), dtype=np.int32), True
    people.infected[:] = table["lngDOI"].is_valid().to_numpy()
    people.source_id[:] = table["lngInfectedByID"].fill_null(0).to_numpy()


def _fill_unions(unions: np.ndarray, snapshot: Snapshot, people: People) -> None:
    """Her stage, his stage and the acts are left for the month to set."""
    table = snapshot.unions
    renamed = {"id": "lngID", "dou": "lngDOU", "type": "bytType", "children": "children"}
    for field, column in renamed.items():
        unions[field] = table[column].to_numpy()
    unions["key"], unions["row"] = snapshot.union_keys(), np.arange(len(unions))
    her, his = snapshot.indices(table["lngFemaleID"]), snapshot.indices(table["lngMaleID"])
    unions["her"], unions["her_key"] = her, people.key[her]
    unions["his"], unions["his_key"] = his, people.key[his]
    unions["classes"] = people.activity[her] + people.activity[his] - 2
    married = unions["type"] == MARRIAGE
    spouses = np.bincount(np.append(her[married], his[married]))
    people.spouses[: len(spouses)] = spouses
