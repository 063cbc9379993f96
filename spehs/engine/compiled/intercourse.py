"""Step 5 of the month: the same acts decide transmission and conception.

Draws are keyed, so their order is free. Each event first makes its own draw, and a union's acts
are counted only if that draw could succeed with acts on every day.
"""

from typing import Any

import numpy as np

from spehs.engine import codes
from spehs.engine.compiled.world import (
    NULL,
    ON_ACQUISITION,
    ON_CONCEPTION,
    ON_CONDOM_USE,
    ON_INFECTIOUSNESS,
    ON_INTERCOURSE,
    ON_MISCARRIAGE,
    ON_SUSCEPTIBILITY,
    People,
    World,
    effect,
    fertility_event,
    infect,
)
from spehs.engine.draws import MARGIN, binomial, derive, power, uniform
from spehs.engine.jit import inline, lean
from spehs.engine.scans import sort

_LOW = (1 << 32) - 1


@inline
def _acts(h: Any, p: People, union: Any, stream: Any) -> int:
    """Events 4 and 5, drawn once a month at most."""
    if union.acts < 0:
        her, his = union.her, union.his
        if union.type == codes.MARRIAGE:
            daily = h.intercourse_in_marriage[p.age[her] // 5, p.age[his] // 5]
        else:
            classes = p.activity[her] + p.activity[his] - 2
            daily = h.intercourse_in_affair[classes, p.age[her] // 5, p.age[his] // 5]
        daily = daily * h.intercourse_by_stage[p.stage[her]] * h.intercourse_by_stage[p.stage[his]]
        daily *= effect(h, ON_INTERCOURSE, p.states[her])
        daily *= effect(h, ON_INTERCOURSE, p.states[his])
        condoms = h.condom_use[union.type] * effect(h, ON_CONDOM_USE, p.states[her])
        condoms = min(1.0, condoms * effect(h, ON_CONDOM_USE, p.states[his]))
        daily = min(1.0, daily) * (1 - h.condom_efficacy * condoms)
        union.acts = binomial(h.days, daily, uniform(union.key, stream))
    return union.acts


@inline
def _per_act(h: Any, p: People, source: int, partner: int) -> float:
    chance = h.transmission_per_act[p.sex[source], p.stage[source]]
    chance *= effect(h, ON_INFECTIOUSNESS, p.states[source])
    return min(1.0, chance * effect(h, ON_SUSCEPTIBILITY, p.states[partner]))


@lean
def transmissions(w: World, h: Any, keys: Any) -> None:
    """Event 7."""
    n, p, unions, found, count = w.counts[0], w.people, w.unions, w.scratch.numbers, 0
    stream, acts_stream = derive(keys.transmission, n.month), derive(keys.acts, n.month)
    ways, possible = w.scratch.places, 0  # twice a union's place, plus 1 from him to her
    for j in range(n.unions):
        for from_him, source in enumerate((unions[j].her, unions[j].his)):
            ways[possible] = 2 * j + from_him
            possible += p.stage[source] != 0
    for way in ways[:possible]:
        union = unions[way >> 1]
        source, partner = (union.his, union.her) if way & 1 else (union.her, union.his)
        per_act = _per_act(h, p, source, partner)
        times = effect(h, ON_ACQUISITION, p.states[partner])
        draw = uniform(union.key ^ p.key[partner], stream)
        if draw < (h.days * per_act + MARGIN) * times:
            found[count] = partner << 32 | way >> 1
            count += draw < (1 - power(1 - per_act, _acts(h, p, union, acts_stream))) * times
    _infect_from_one(w, keys, found[:count])


@inline
def _infect_from_one(w: World, keys: Any, found: np.ndarray) -> None:
    """Of several unions that pass HIV to a person, one is the source at random."""
    p, unions = w.people, w.unions
    stream, lowest, chosen = derive(keys.source, w.counts[0].month), np.inf, 0
    sort(found)
    for k in range(len(found)):
        person, j = found[k] >> 32, found[k] & _LOW
        draw = uniform(unions[j].key ^ p.key[person], stream)
        if draw < lowest:
            lowest, chosen = draw, j
        if k + 1 == len(found) or found[k + 1] >> 32 != person:
            union, lowest = unions[chosen], np.inf
            source_id = p.id[union.her + union.his - person]
            if w.tblALives[p.row[person]].lngInfectedByID != source_id:
                row = infect(w, person, np.int64(codes.SEXUAL), source_id)
                row.union_id, row.acts = union.id, union.acts


@inline
def _fecundity(h: Any, p: People, woman: int) -> float:
    chance = h.conception_by_age[p.age[woman]] * h.conception_by_stage[p.stage[woman]]
    return chance * effect(h, ON_CONCEPTION, p.states[woman])


@lean
def conceptions(w: World, h: Any, keys: Any) -> None:
    """Event 2."""
    n, p, unions, places, found = (
        w.counts[0],
        w.people,
        w.unions,
        w.scratch.places,
        w.scratch.numbers,
    )
    stream, acts_stream = derive(keys.conception, n.month), derive(keys.acts, n.month)
    best_by_acts, fecund, possible, count = max(h.conception_by_acts), 0, 0, 0
    for j in range(n.unions):
        places[fecund] = j
        fecund += p.event[unions[j].her] >= codes.WEANED
    for j in places[:fecund]:
        her, places[possible] = unions[j].her, j
        possible += uniform(p.key[her], stream) < best_by_acts * _fecundity(h, p, her)
    for j in places[:possible]:
        her = unions[j].her
        p.acts[her] = min(p.acts[her] + _acts(h, p, unions[j], acts_stream), h.days)
    for j in places[:possible]:
        her = unions[j].her
        if unions[j].acts == 0:
            continue
        if uniform(p.key[her], stream) < h.conception_by_acts[p.acts[her]] * _fecundity(h, p, her):
            found[count] = her << 32 | j
            count += 1
        else:
            p.acts[her] = 0  # after which her other unions fail here too
    _conceive_in_one(w, h, keys, found[:count])


@inline
def _conceive_in_one(w: World, h: Any, keys: Any, found: np.ndarray) -> None:
    """The union that wins a race with one runner for each act is the pregnancy's."""
    stream, lowest, chosen = derive(keys.father, w.counts[0].month), np.inf, 0
    sort(found)
    for k in range(len(found)):
        union = w.unions[found[k] & _LOW]
        time = -np.log(1 - uniform(union.key, stream)) / union.acts
        if time < lowest:
            lowest, chosen = time, union.id
        if k + 1 == len(found) or found[k + 1] >> 32 != union.her:
            _conceive(w, h, keys, union.her, chosen)
            lowest = np.inf


@inline
def _conceive(w: World, h: Any, keys: Any, woman: int, union_id: int) -> None:
    """Event 3."""
    n, p = w.counts[0], w.people
    row, p.pregnancy[woman] = w.tblAPregnancies[n.tblAPregnancies], n.tblAPregnancies
    n.tblAPregnancies += 1
    n.last_pregnancy += 1
    row.lngID, row.lngFemaleID, row.lngDOC = n.last_pregnancy, p.id[woman], n.month
    row.lngUnionID = p.event_union_id[woman] = union_id
    row.lngEndEventID, row.lngDOE, row.bytEndType = NULL, NULL, codes.STILL_PREGNANT
    row.bytActs, p.acts[woman] = p.acts[woman], 0
    chance = h.miscarriage[p.stage[woman]] * effect(h, ON_MISCARRIAGE, p.states[woman])
    miscarries = uniform(p.key[woman], derive(keys.miscarriage, n.month)) < chance
    fertility_event(w, woman, codes.WILL_MISCARRY if miscarries else codes.WILL_BE_BORN)


@lean
def exposures(w: World, h: Any, keys: Any, move: Any) -> None:
    """Mark those to whom a partner passes a contagious state. The move then clears the marks."""
    n, p, unions, places, discordant = w.counts[0], w.people, w.unions, w.scratch.places, 0
    stream, acts_stream, state = derive(move.key, n.month), derive(keys.acts, n.month), move.enters
    for j in range(n.unions):
        places[discordant] = j
        discordant += (p.states[unions[j].her] ^ p.states[unions[j].his]) >> state & 1
    for j in places[:discordant]:
        union = unions[j]
        from_him = p.states[union.his] >> state & 1
        partner, per_act = union.her if from_him else union.his, h.contagion[state, from_him]
        draw = uniform(union.key ^ p.key[partner], stream)
        of_age = move.age[0] <= n.month - p.dob[partner] <= move.age[1]
        if draw < h.days * per_act + MARGIN and of_age:
            acts = _acts(h, p, union, acts_stream)
            p.exposed[partner] |= (draw < 1 - power(1 - per_act, acts)) << state
