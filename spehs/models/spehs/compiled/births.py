"""Births (events 6 and 11), miscarriages, and the return to fecundity (13 and 14)."""

from typing import Any

import numpy as np

from spehs.models.spehs import codes
from spehs.models.spehs.compiled.prefetch import fetch_person
from spehs.models.spehs.compiled.world import (
    People,
    World,
    add_person,
    fertility_event,
    index_of,
    infect,
)
from spehs.models.spehs.effects import ON, effect
from spehs.models.spehs.layout import ACTIVITY_CLASSES, LONGEST_WAIT, SECOND_TWIN
from spehs.numerics.draws import derive, uniform
from spehs.numerics.jit import inline, njit_no_refcount
from spehs.numerics.scans import at_most, scan
from spehs.sexes import FEMALE


@njit_no_refcount
def births(world: World, hazards: Any, keys: Any) -> None:
    """End the pregnancies that are due, and let women recover (event 13) or wean (14)."""
    counts, people, indices = world.counts[0], world.people, world.scratch.indices
    month, first_child, due = counts.month, counts.people, 0
    stream = derive(keys.outcome, month)
    waiting = indices[: _awaits_outcome(0, counts.people, indices, people)]
    if hazards.infects_by_breastfeeding:
        _breastfeeding(world, hazards, keys, waiting)
    is_plain = not hazards.weans_at_death and not hazards.states_with_effect[ON.weaning]
    for woman in waiting:
        probability = _probability(hazards, people.event[woman], month - people.event_month[woman])
        if not is_plain and people.event[woman] == codes.BIRTH:
            probability *= effect(hazards, ON.weaning, people, woman)
            if hazards.weans_at_death and _is_bereaved(world, woman):
                probability = 1.0
        indices[due] = woman
        due += uniform(people.key[woman], stream) < probability
    pregnancies = (
        people.pregnancy,
        people.pregnancy_id,
        people.event_union_id,
        people.conceived_by_id,
    )
    mothers = (people.key, people.id, people.breastfed_child_id, people.event_month, people.parity)
    for turn, woman in enumerate(indices[:due]):
        fetch_person(indices[:due], turn, mothers + pregnancies)
        if people.event[woman] < codes.WILL_BE_BORN:
            fertility_event(world, woman, people.event[woman] + codes.WEANED)
        else:
            _end_pregnancy(world, hazards, keys, woman)
    for child in range(first_child, counts.people):
        if people.sex[child] == FEMALE:
            fertility_event(world, child, np.int64(codes.OWN_BIRTH))


@scan
def _awaits_outcome(i: int, people: People) -> bool:
    return (people.event[i] >= codes.BIRTH) & (people.event[i] <= codes.WILL_MISCARRY)


@inline
def _probability(hazards: Any, event: int, months: int) -> float:
    wait = min(months, LONGEST_WAIT)
    born, miscarried = months >= hazards.months_to_birth, months >= hazards.months_to_miscarriage
    return (hazards.weaning[wait], hazards.recovery[wait], 1.0 * born, 1.0 * miscarried)[event]


@inline
def _breastfeeding(world: World, hazards: Any, keys: Any, women: np.ndarray) -> None:
    counts, people = world.counts[0], world.people
    stream = derive(keys.breastfeeding, counts.month)
    for mother in women:
        probability = hazards.infection_by_breastfeeding[people.stage[mother]]
        probability *= effect(hazards, ON.infection_by_breastfeeding, people, mother)
        nursing = people.infected[mother] & (people.event[mother] == codes.BIRTH)
        if nursing & (uniform(people.key[mother], stream) < probability):
            for child in range(*_last_born(world, mother)):
                if people.resident[child] and not people.infected[child]:
                    infect(world, child, np.int64(codes.VERTICAL), people.id[mother])


@inline
def _last_born(world: World, mother: int) -> tuple[int, int]:
    """The range of indices of a mother's last child or twins, who may have died."""
    people = world.people
    first = last = at_most(people.id, world.counts[0].people, people.breastfed_child_id[mother])
    while (
        first
        and people.mother_id[first - 1] == people.id[mother]
        and people.dob[first - 1] == people.event_month[mother]
    ):
        first -= 1
    return first, last


@inline
def _is_bereaved(world: World, mother: int) -> bool:
    first, last = _last_born(world, mother)
    return first == last or not (world.people.resident[first] | world.people.resident[last - 1])


@inline
def _end_pregnancy(world: World, hazards: Any, keys: Any, woman: int) -> None:
    counts, people = world.counts[0], world.people
    pregnancy = world.tblAPregnancies[people.pregnancy[woman]]
    born = people.event[woman] == codes.WILL_BE_BORN
    fertility_event(world, woman, codes.BIRTH if born else codes.MISCARRIAGE)
    pregnancy.lngEndEventID, pregnancy.lngDOE = counts.last_event, counts.month
    pregnancy.bytEndType = codes.BORN if born else codes.MISCARRIED
    if born:
        key = people.key[woman]
        for twin in range(1 + (uniform(key, derive(keys.twins, counts.month)) < hazards.twins)):
            _birth(world, hazards, keys, woman, derive(key, SECOND_TWIN) if twin else key)
        union = index_of(world.unions["id"], counts.unions, people.event_union_id[woman])
        if union >= 0:
            world.unions[union].children += 1


@inline
def _birth(world: World, hazards: Any, keys: Any, mother: int, key: Any) -> None:
    """Add a newborn, and draw its sex (event 11), activity class and infection (event 6)."""
    people, month = world.people, world.counts[0].month
    sex = np.int64(uniform(key, derive(keys.boy, month)) < hazards.boy)
    activity = 1 + int(ACTIVITY_CLASSES * uniform(key, derive(keys.activity, month)))
    child = add_person(world, derive(key, month), month, sex, activity)
    world.tblALives[people.row[child]].lngPregnancyID = people.pregnancy_id[mother]
    people.mother_id[child] = people.id[mother]
    people.father_id[child] = people.conceived_by_id[mother]
    people.breastfed_child_id[mother] = people.id[child]
    people.parity[mother] += 1
    probability = hazards.infection_at_birth[people.stage[mother]]
    probability *= effect(hazards, ON.infection_at_birth, people, mother)
    draw = uniform(key, derive(keys.infection_at_birth, month))
    if people.infected[mother] & (draw < probability):
        infect(world, child, np.int64(codes.VERTICAL), people.id[mother])
