"""Ageing, HIV progression and death (event 1)."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from spehs.models.spehs import codes
from spehs.models.spehs.compiled.cd4 import set_stages
from spehs.models.spehs.compiled.prefetch import fetch_person
from spehs.models.spehs.compiled.world import People, World, remove_person
from spehs.models.spehs.effects import ON, effect, greatest_effect
from spehs.models.spehs.layout import FIRST_FLOOR
from spehs.models.spehs.tables import PROGRESSION_MONTHS
from spehs.numerics.draws import derive, draw_high_bits, draw_threshold, uniform
from spehs.numerics.jit import inline, njit_no_refcount
from spehs.numerics.scans import scan, wide_scan
from spehs.scenario.tables import AGES
from spehs.sexes import FEMALE, MALE

_OLD, _LATE = 75, 96  # before this age and stage, few die; the values change speed alone


@njit_no_refcount
def ageing(world: World, hazards: Any) -> None:
    """Set each person's age and stage of HIV for the month."""
    people, count, month = world.people, world.counts[0].people, world.counts[0].month
    pausing, floors, indices = hazards.pausing_states, hazards.floor_states, world.scratch.indices
    for i in range(count):
        people.age[i] = _years(month - people.dob[i])
    for i in range(count if pausing else 0):
        people.clock_origin[i] += people.states[i] & pausing != 0
    if hazards.has_cd4:
        set_stages(world, hazards)
        return
    for i in range(count):
        clock = min(np.int32(month - people.clock_origin[i]), np.int32(PROGRESSION_MONTHS - 1))
        stage = PROGRESSION_MONTHS * people.infected_as_child[i] + clock
        people.stage[i] = stage * people.infected[i]
    for i in indices[: _in_any(0, count if floors else 0, indices, people, floors)]:
        people.stage[i] = _floored(hazards, people.stage[i], people.states[i] & floors)


@inline
def _years(months: int) -> Any:
    return min(np.uint32(months) // np.uint32(12), np.uint32(AGES - 1))


@scan
def _in_any(i: int, people: People, states: int) -> bool:
    return people.states[i] & states != 0


@inline
def _floored(hazards: Any, stage: int, floors: int) -> int:
    """The stage with the lowest V, among a person's own and the floors of their states."""
    while floors:
        floor = FIRST_FLOOR + trailing_zeros(floors)
        stage = floor if hazards.indicator[floor] < hazards.indicator[stage] else stage
        floors &= floors - 1
    return stage


@njit_no_refcount
def deaths(world: World, hazards: Any, keys: Any) -> None:
    """Death (event 1), at the rate for each person's age last month."""
    counts, people, indices = world.counts[0], world.people, world.scratch.indices
    stream, times = derive(keys.death, counts.month), greatest_effect(hazards, ON.death)
    other = max(max(hazards.death_other[FEMALE, :_OLD]), max(hazards.death_other[MALE, :_OLD]))
    other, by_hiv = max(other, max(hazards.death_newborn)), max(hazards.death_hiv[:_LATE])
    by_hiv *= greatest_effect(hazards, ON.hiv_death)
    usual = draw_threshold(other * times + by_hiv)
    possible = indices[: _may_die(0, counts.people, indices, people, stream, usual)]
    columns = (people.key, people.stage, people.dob, people.sex, people.row, people.states)
    for turn, i in enumerate(possible):
        fetch_person(possible, turn, columns)
        months_old, sex = counts.month - 1 - people.dob[i], people.sex[i]
        other = (
            hazards.death_other[sex, _years(months_old)]
            if months_old
            else hazards.death_newborn[sex]
        )
        other = min(1.0, other * effect(hazards, ON.death, people, i))
        by_hiv = min(
            1.0, hazards.death_hiv[people.stage[i]] * effect(hazards, ON.hiv_death, people, i)
        )
        draw = uniform(people.key[i], stream)
        if draw < other + (1 - other) * by_hiv:
            _die(world, i, codes.OTHER_CAUSE if draw < other else codes.HIV_CAUSE)


@wide_scan
def _may_die(i: int, people: People, stream: Any, usual: int) -> bool:
    frail = (people.age[i] >= _OLD) | (people.stage[i] >= _LATE)
    return ((draw_high_bits(people.key[i], stream) < usual) | frail) & people.resident[i]


@inline
def _die(world: World, person: int, cause: int) -> None:
    counts, people = world.counts[0], world.people
    life = world.tblALives[people.row[person]]
    life.lngDOD, life.bytCause, life.changed = counts.month, cause, True
    remove_person(world, person, np.int64(codes.MOTHER_DIED))
