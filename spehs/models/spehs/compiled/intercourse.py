"""Intercourse (events 4 and 5), whose acts decide both transmission (7) and conception (2, 3).

Draws are keyed, so their order is free. Each event first makes its own draw, and a union's acts
are counted only if that draw could succeed with acts on every day.
"""

from typing import Any

import numpy as np

from spehs.models.spehs import codes
from spehs.models.spehs.codes import AFFAIR, MARRIAGE
from spehs.models.spehs.compiled.prefetch import LOW_HALF, fetch_couple
from spehs.models.spehs.compiled.world import BLOCK, NULL, People, World, fertility_event, infect
from spehs.models.spehs.effects import ON, effect, greatest_effect
from spehs.models.spehs.states import HIGHEST_PARITY
from spehs.numerics.draws import MARGIN, derive, fill_binomials, small_power, uniform
from spehs.numerics.jit import inline, njit_no_refcount
from spehs.numerics.scans import filter_in_place, sort
from spehs.sexes import FEMALE, MALE


@njit_no_refcount
def _count_acts(world: World, hazards: Any, keys: Any, indices: np.ndarray, shift: Any) -> None:
    """Draw the month's acts (events 4 and 5) for the unions at `indices >> shift`."""
    people, work = world.people, world.scratch.binomials
    stream = derive(keys.acts, world.counts[0].month)
    for first in range(0, len(indices), BLOCK):
        some = indices[first : first + BLOCK]
        for k in range(len(some)):
            fetch_couple(world.unions, indices, first + k, shift, (people.age,), (people.age,))
            union = world.unions[some[k] >> shift]
            work[0, k], work[1, k] = _daily(hazards, people, union), uniform(union.key, stream)
        fill_binomials(hazards.days, len(some), work)
        for k in range(len(some)):
            world.unions[some[k] >> shift].acts = work[2, k]


@inline
def _daily(hazards: Any, people: People, union: Any) -> float:
    her, his = union.her, union.his
    her_group = np.uint8(people.age[her]) // np.uint8(5)
    his_group = np.uint8(people.age[his]) // np.uint8(5)
    in_affair = hazards.intercourse_in_affair[union.classes, her_group, his_group]
    in_other = (hazards.intercourse_in_type[union.type], in_affair)[np.int64(union.type == AFFAIR)]
    in_marriage = hazards.intercourse_in_marriage[her_group, his_group]
    daily = (in_other, in_marriage)[np.int64(union.type == MARRIAGE)]
    daily *= hazards.intercourse_by_stage[union.her_stage]
    daily *= hazards.intercourse_by_stage[union.his_stage]
    daily *= effect(hazards, ON.intercourse, people, her)
    daily *= effect(hazards, ON.intercourse, people, his)
    condoms = hazards.condom_use[union.type] * effect(hazards, ON.condom_use, people, her)
    condoms = min(1.0, condoms * effect(hazards, ON.condom_use, people, his))
    return min(1.0, daily) * (1 - hazards.condom_efficacy * condoms)


@njit_no_refcount
def transmissions(world: World, hazards: Any, keys: Any) -> None:
    """Sexual transmission of HIV (event 7)."""
    people, unions, found, count = world.people, world.unions, world.scratch.numbers, 0
    stream = derive(keys.transmission, world.counts[0].month)
    directions = world.scratch.indices[: _possible_directions(world, hazards, stream)]
    _count_acts(world, hazards, keys, directions, np.int64(1))
    for k, direction in enumerate(directions):
        fetch_couple(unions, directions, k, np.int64(1), (people.states,), (people.states,))
        union, sex = unions[direction >> 1], direction & 1
        source, partner = (union.her, union.his)[sex], (union.his, union.her)[sex]
        per_act = hazards.transmission_per_act[sex, (union.her_stage, union.his_stage)[sex]]
        per_act *= effect(hazards, ON.infectiousness, people, source)
        per_act = min(1.0, per_act * effect(hazards, ON.susceptibility, people, partner))
        probability = 1 - small_power(1 - per_act, union.acts)
        probability *= effect(hazards, ON.acquisition, people, partner)
        probability *= effect(hazards, ON.onward_transmission, people, source)
        found[count] = partner << 32 | direction >> 1
        count += uniform(union.key ^ (union.his_key, union.her_key)[sex], stream) < probability
    _infect_from_one(world, keys, found[:count])


@inline
def _possible_directions(world: World, hazards: Any, stream: Any) -> int:
    """List where HIV may pass, each as twice the union's index plus the sex of the source."""
    directions, found = world.scratch.indices, 0
    times = hazards.days * greatest_effect(hazards, ON.infectiousness)
    times *= greatest_effect(hazards, ON.susceptibility)
    on_month = greatest_effect(hazards, ON.acquisition)
    on_month *= greatest_effect(hazards, ON.onward_transmission)
    for j in range(world.counts[0].unions):
        union = world.unions[j]
        for sex, stage, key in (
            (np.int64(FEMALE), union.her_stage, union.his_key),
            (np.int64(MALE), union.his_stage, union.her_key),
        ):
            bound = (times * hazards.transmission_per_act[sex, stage] + MARGIN) * on_month
            directions[found] = 2 * j + sex
            found += (uniform(union.key ^ key, stream) < bound) & (stage != 0)
    return found


@inline
def _infect_from_one(world: World, keys: Any, found: np.ndarray) -> None:
    """Of several unions that pass HIV to a person, one is the source at random."""
    people, unions = world.people, world.unions
    stream, lowest, chosen = derive(keys.source, world.counts[0].month), np.inf, 0
    sort(found)
    for k in range(len(found)):
        columns = (people.key, people.id, people.source_id, people.row, people.infected)
        fetch_couple(unions, found, k, np.int64(0), columns, columns)
        person, j = found[k] >> 32, found[k] & LOW_HALF
        draw = uniform(unions[j].key ^ people.key[person], stream)
        if draw < lowest:
            lowest, chosen = draw, j
        if k + 1 == len(found) or found[k + 1] >> 32 != person:
            union, lowest = unions[chosen], np.inf
            source_id = people.id[union.her + union.his - person]
            if people.source_id[person] != source_id:
                row = infect(world, person, np.int64(codes.SEXUAL), source_id)
                row.union_id, row.acts = union.id, union.acts


@inline
def _fecundity(hazards: Any, people: People, union: Any) -> float:
    by_age = hazards.conception_by_age[people.age[union.her]]
    by_stage = hazards.conception_by_stage[union.her_stage]
    return by_age * by_stage * effect(hazards, ON.conception, people, union.her)


@njit_no_refcount
def conceptions(world: World, hazards: Any, keys: Any) -> None:
    """Conception (event 2), from a woman's acts in all her unions."""
    people, unions, found, count = world.people, world.unions, world.scratch.numbers, 0
    stream = derive(keys.conception, world.counts[0].month)
    indices = world.scratch.indices[: _possible_conceptions(world, hazards, stream)]
    _count_acts(world, hazards, keys, indices, np.int64(0))
    parity_matters = min(hazards.conception_by_parity) < max(hazards.conception_by_parity)
    for j in indices:
        people.acts[unions[j].her] = min(people.acts[unions[j].her] + unions[j].acts, hazards.days)
    for j in indices:
        union = unions[j]
        by_acts = hazards.conception_by_acts[people.acts[union.her]]
        parity = min(people.parity[union.her], HIGHEST_PARITY) if parity_matters else 0
        by_parity = hazards.conception_by_parity[parity]
        fecundity = _fecundity(hazards, people, union) * by_parity
        conceives = uniform(union.her_key, stream) < by_acts * fecundity
        people.acts[union.her] *= conceives  # if not, her other unions fail here too
        found[count] = union.her << 32 | j
        count += conceives & (union.acts > 0)
    _conceive_in_one(world, hazards, keys, found[:count])


@inline
def _possible_conceptions(world: World, hazards: Any, stream: Any) -> int:
    people, unions, indices, fecund = world.people, world.unions, world.scratch.indices, 0
    for j in range(world.counts[0].unions):
        indices[fecund] = j
        fecund += people.event[unions[j].her] >= codes.WEANED
    best = max(hazards.conception_by_acts) * max(hazards.conception_by_parity) * (1 + MARGIN)
    return _may_conceive(indices[:fecund], unions, people, hazards, stream, best)


@filter_in_place
def _may_conceive(
    j: int, unions: np.ndarray, people: People, hazards: Any, stream: Any, best: float
) -> bool:
    return uniform(unions[j].her_key, stream) < best * _fecundity(hazards, people, unions[j])


@inline
def _conceive_in_one(world: World, hazards: Any, keys: Any, found: np.ndarray) -> None:
    """Choose the father's union in proportion to its acts, by the lowest exponential draw."""
    people, lowest, chosen = world.people, np.inf, 0
    stream = derive(keys.father, world.counts[0].month)
    mothers = (people.key, people.id, people.stage, people.event_month)
    pregnancies = (people.pregnancy, people.pregnancy_id, people.event_union_id)
    sort(found)
    for k in range(len(found)):
        fetch_couple(world.unions, found, k, np.int64(0), mothers + pregnancies, ())
        union = world.unions[found[k] & LOW_HALF]
        time = -np.log(1 - uniform(union.key, stream)) / union.acts
        if time < lowest:
            lowest, chosen = time, found[k] & LOW_HALF
        if k + 1 == len(found) or found[k + 1] >> 32 != union.her:
            _conceive(world, hazards, keys, world.unions[chosen])
            lowest = np.inf


@inline
def _conceive(world: World, hazards: Any, keys: Any, union: Any) -> None:
    """Record a conception, and draw whether it will miscarry (event 3)."""
    counts, people, woman = world.counts[0], world.people, union.her
    people.conceived_by_id[woman] = people.id[union.his]
    people.pregnancy[woman] = counts.tblAPregnancies
    row = world.tblAPregnancies[counts.tblAPregnancies]
    counts.tblAPregnancies += 1
    counts.last_pregnancy += 1
    row.lngID = people.pregnancy_id[woman] = counts.last_pregnancy
    row.lngFemaleID, row.lngDOC = people.id[woman], counts.month
    row.lngUnionID = people.event_union_id[woman] = union.id
    row.lngEndEventID, row.lngDOE, row.bytEndType = NULL, NULL, codes.STILL_PREGNANT
    row.bytActs, people.acts[woman] = people.acts[woman], 0
    probability = hazards.miscarriage[people.stage[woman]]
    probability *= effect(hazards, ON.miscarriage, people, woman)
    miscarries = uniform(people.key[woman], derive(keys.miscarriage, counts.month)) < probability
    fertility_event(world, woman, codes.WILL_MISCARRY if miscarries else codes.WILL_BE_BORN)


@njit_no_refcount
def exposures(world: World, hazards: Any, keys: Any, transition: Any) -> None:
    """Mark those to whom a partner passes a contagious state. `change_states` clears the marks."""
    counts, people, unions, found = world.counts[0], world.people, world.unions, 0
    stream, state = derive(transition.key, counts.month), transition.enters
    directions = world.scratch.indices
    for j in range(counts.unions):
        union = unions[j]
        hers, his = people.states[union.her] >> state & 1, people.states[union.his] >> state & 1
        draw = uniform(union.key ^ (union.his_key, union.her_key)[his], stream)
        directions[found] = 2 * j + his
        found += (hers != his) & (draw < hazards.days * hazards.contagion[state, his] + MARGIN)
    _count_acts(world, hazards, keys, directions[:found], np.int64(1))
    for direction in directions[:found]:
        union, sex = unions[direction >> 1], direction & 1
        partner = (union.his, union.her)[sex]
        draw = uniform(union.key ^ (union.his_key, union.her_key)[sex], stream)
        passed = draw < 1 - small_power(1 - hazards.contagion[state, sex], union.acts)
        if passed and transition.age[0] <= counts.month - people.dob[partner] <= transition.age[1]:
            people.exposed[partner] |= 1 << state
