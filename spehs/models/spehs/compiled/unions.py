"""The ends of unions (events 12 and 15), weddings (16) and new affairs (9 and 10)."""

from typing import Any

import numpy as np

from spehs.models.spehs.codes import (
    AFFAIR,
    AFFAIR_ENDED,
    MARRIAGE,
    ONCE_SEPARATED,
    ONCE_WIDOWED,
    PARTNER_EMIGRATED,
    SEPARATED,
    WIDOWED,
)
from spehs.models.spehs.compiled.prefetch import fetch_person
from spehs.models.spehs.compiled.world import GONE, NULL, People, World, born_by
from spehs.models.spehs.effects import ON, effect, greatest_effect
from spehs.models.spehs.pairing import MEN, NOBODY, WOMEN, Candidates, matcher
from spehs.numerics import draws
from spehs.numerics.draws import derive, draw_high_bits, draw_threshold, uniform, union_key
from spehs.numerics.jit import inline, njit_no_refcount
from spehs.numerics.scans import filter_in_place, wide_scan
from spehs.scenario.tables import AGES
from spehs.sexes import FEMALE, MALE

_THRESHOLD_BITS = draws.HIGH_BITS + 1  # the five activity classes' thresholds fit in one integer


@njit_no_refcount
def union_ends(world: World, hazards: Any, keys: Any) -> None:
    """End unions by a death or emigration, the end of an affair (event 12) or separation (15)."""
    counts, people, unions = world.counts[0], world.people, world.unions
    stream, indices, possible = derive(keys.union_ends, counts.month), world.scratch.indices, 0
    times = greatest_effect(hazards, ON.separation) ** 2
    usual = hazards.highest_separation_odds * times + draws.MARGIN
    sooner = greatest_effect(hazards, ON.affair_ending) ** 2
    is_exact = not hazards.states_with_effect[ON.affair_ending]
    sooner += 0.0 if is_exact else draws.MARGIN * sooner
    for j in range(counts.unions):
        union = unions[j]
        hers, his = people.stage[union.her], people.stage[union.his]
        union.her_stage, union.his_stage = hers, his
        separation = usual + _by_hiv(hazards, max(hers, 0), max(his, 0))  # `GONE` is no index
        ending = hazards.affair_ends[union.type] * sooner
        bound = (ending, separation)[np.int64(union.type == MARRIAGE)]
        indices[possible] = j
        possible += (uniform(union.key, stream) < bound) | (hers | his == GONE)
    for j in indices[:possible]:
        union = unions[j]
        if union.her_stage | union.his_stage == GONE:
            lives, rows = world.tblALives, people.row
            died = max(lives[rows[union.her]].lngDOD, lives[rows[union.his]].lngDOD) != NULL
            _end(world, union, np.int64(WIDOWED if died else PARTNER_EMIGRATED))
        elif union.type != MARRIAGE:
            if is_exact or uniform(union.key, stream) < _ending(hazards, people, union):
                _end(world, union, np.int64(AFFAIR_ENDED))
        elif uniform(union.key, stream) < _separation(hazards, people, union, counts.month):
            _end(world, union, np.int64(SEPARATED))
    lasting = 0
    for j in range(counts.unions):
        unions[lasting] = unions[j]
        lasting += unions[j].row != NULL
    counts.unions = lasting


@inline
def _end(world: World, union: Any, event: Any) -> None:
    row, union.row = world.tblAUnions[union.row], NULL
    row.lngDOS, row.bytEndEvent = world.counts[0].month, event
    if union.type == MARRIAGE:
        people, past = world.people, ONCE_WIDOWED if event == WIDOWED else ONCE_SEPARATED
        for spouse in (union.her, union.his):
            people.spouses[spouse] -= 1
            people.marital_past[spouse] = max(people.marital_past[spouse], past)


@inline
def _ending(hazards: Any, people: People, union: Any) -> float:
    ending = hazards.affair_ends[union.type] * effect(hazards, ON.affair_ending, people, union.her)
    return ending * effect(hazards, ON.affair_ending, people, union.his)


@inline
def _by_hiv(hazards: Any, her_stage: int, his_stage: int) -> float:
    by_stage = hazards.separation_by_stage
    return (by_stage[FEMALE, her_stage] + by_stage[MALE, his_stage]) / 2


@inline
def _separation(hazards: Any, people: People, union: Any, month: int) -> float:
    her, his = union.her, union.his
    parity_group = min((union.children + 1) >> 1, 2)
    years_married = min((month - union.dou) // 12, AGES - 1)
    odds = (
        hazards.separation_odds[parity_group, people.age[her] // 5, people.age[his] // 5]
        * hazards.separation_odds_ratio[parity_group, years_married]
        * effect(hazards, ON.separation, people, her)
        * effect(hazards, ON.separation, people, his)
    )
    s = odds / (1 + odds)
    return s + (1 - s) * _by_hiv(hazards, union.her_stage, union.his_stage)


@inline
def _wedding_factor(hazards: Any, people: People, i: int) -> float:
    return hazards.wedding_by_stage[people.stage[i]] * effect(hazards, ON.wedding, people, i)


_match = matcher(_wedding_factor)


@njit_no_refcount
def weddings(world: World, hazards: Any, keys: Any) -> None:
    """Weddings (event 16), for which any man and any unmarried woman is a candidate."""
    counts, people, pools = world.counts[0], world.people, world.scratch.pools
    count = born_by(world, counts.month - 12 * hazards.youngest_wedding)
    strata, _, _, persons = world.scratch.candidates
    who = Candidates(strata, people.age, people.activity, persons)
    for i in range(count):
        spouses = people.spouses[i]
        stratum = MEN + min(spouses, 2) if people.sex[i] else NOBODY if spouses else WOMEN
        who.stratum[i] = stratum if people.resident[i] else NOBODY
    stream = derive(keys.wedding, counts.month)
    formed = _match(
        hazards, np.int64(MARRIAGE), who, count, counts.oldest_first, people, people, stream, pools
    )
    begin_unions(world, np.int64(MARRIAGE), pools.couples[:formed])
    for couple in pools.couples[:formed]:
        people.spouses[couple[0]] += 1
        people.spouses[couple[1]] += 1


@njit_no_refcount
def affairs(world: World, hazards: Any, keys: Any) -> None:
    """Begin affairs (event 10) among those who seek one."""
    people, who, pools = world.people, world.scratch.candidates, world.scratch.pools
    seekers = world.scratch.indices[: _seekers(world, hazards, keys)]
    stream = derive(keys.affair, world.counts[0].month)
    for j, i in enumerate(seekers):
        who.stratum[j], who.person[j] = MEN * people.sex[i], i
        who.age[j], who.activity[j] = people.age[i], people.activity[i]
    in_order = world.counts[0].oldest_first
    formed = _match(
        hazards, np.int64(AFFAIR), who, len(seekers), in_order, people, people, stream, pools
    )
    for couple in pools.couples[:formed]:
        couple[0], couple[1] = seekers[couple[0]], seekers[couple[1]]
    begin_unions(world, np.int64(AFFAIR), pools.couples[:formed])


@inline
def _seekers(world: World, hazards: Any, keys: Any) -> int:
    """List the people who seek an affair (event 9), and count them."""
    counts, people, indices = world.counts[0], world.people, world.scratch.indices
    stream = derive(keys.seeking, counts.month)
    count = born_by(world, counts.month - 12 * hazards.youngest_seeking)
    times, thresholds = greatest_effect(hazards, ON.affair_seeking), 0
    for highest in hazards.highest_seeking[::-1]:  # packed, as vectors shift faster than they index
        thresholds = thresholds << _THRESHOLD_BITS | draw_threshold(highest * times)
    possible = indices[: _may_seek(0, count, indices, people, stream, thresholds)]
    return _seeks(possible, people, hazards, stream)


@filter_in_place
def _seeks(i: int, people: People, hazards: Any, stream: Any) -> bool:
    seeking = hazards.seeking[people.age[i], people.activity[i] - 1]
    return uniform(people.key[i], stream) < seeking * effect(hazards, ON.affair_seeking, people, i)


@wide_scan
def _may_seek(i: int, people: People, stream: Any, thresholds: int) -> bool:
    own = np.uint64(thresholds) >> np.uint64(_THRESHOLD_BITS * (people.activity[i] - 1) & 63)
    threshold = np.int64(own) & (1 << _THRESHOLD_BITS) - 1
    return (draw_high_bits(people.key[i], stream) < threshold) & people.resident[i]


@njit_no_refcount
def begin_unions(world: World, kind: Any, couples: np.ndarray) -> None:
    """Record new unions, given as rows of (her index, his). The caller counts any spouses."""
    people = world.people
    columns = (people.key, people.id, people.stage, people.activity)
    for turn, couple in enumerate(couples):
        for sex in range(2):
            fetch_person(couples[:, sex], turn, columns)
        _begin(world, kind, couple[0], couple[1])


@inline
def _begin(world: World, kind: int, her: int, his: int) -> None:
    counts, people = world.counts[0], world.people
    union, row = world.unions[counts.unions], world.tblAUnions[counts.tblAUnions]
    union.her, union.his, union.row, union.children = her, his, counts.tblAUnions, 0
    counts.unions += 1
    counts.tblAUnions += 1
    counts.last_union += 1
    union.id = row.lngID = counts.last_union
    union.type = row.bytType = kind
    union.dou = row.lngDOU = counts.month
    union.her_key, union.his_key = people.key[her], people.key[his]
    union.her_stage, union.his_stage = people.stage[her], people.stage[his]
    union.classes = people.activity[her] + people.activity[his] - 2
    union.key = union_key(union.her_key, union.his_key, kind, counts.month)
    row.lngFemaleID, row.lngMaleID = people.id[her], people.id[his]
    row.lngDOS, row.bytEndEvent = NULL, -1
