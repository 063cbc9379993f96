"""Lists the people who meet the conditions of a `who`."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from spehs.models.spehs.compiled.traits import required_traits, traits_of
from spehs.models.spehs.compiled.world import People, World, born_by, index_of
from spehs.models.spehs.rules import BY, FOREVER
from spehs.numerics.draws import derive, uniform
from spehs.numerics.jit import inline, njit_no_refcount
from spehs.numerics.scans import filter_in_place, wide_scan


@njit_no_refcount
def set_traits(world: World, transitions: np.ndarray) -> tuple[int, int]:
    """Set the traits in the range of indices that holds these transitions' ages, and return it."""
    youngest, oldest = FOREVER, -1
    for transition in transitions:
        youngest, oldest = min(youngest, transition.age[0]), max(oldest, transition.age[1])
    first, last = _aged(world, youngest, oldest) if len(transitions) else (0, 0)
    people, traits = world.people, world.scratch.traits
    for i in range(first, last):
        traits[i] = traits_of(people, i)
    return first, last


@inline
def _aged(world: World, youngest: int, oldest: int) -> tuple[int, int]:
    """A range of indices that holds the people whose ages in months are within these bounds."""
    counts = world.counts[0]
    first = born_by(world, counts.month - oldest - 1) * counts.oldest_first
    return first, max(first, born_by(world, counts.month - youngest))


@wide_scan
def with_traits(i: int, traits: np.ndarray, wanted: int, unwanted: int) -> bool:
    """Whether a person has all of some traits, and none of others."""
    return (traits[i] & wanted == wanted) & (traits[i] & unwanted == 0)


@wide_scan
def _with_traits_and_birth(
    i: int, traits: np.ndarray, wanted: int, unwanted: int, born: np.ndarray, first: Any, last: Any
) -> bool:
    is_aged = (first <= born[i]) & (born[i] <= last)
    return (traits[i] & wanted == wanted) & (traits[i] & unwanted == 0) & is_aged


@inline
def _candidates(world: World, transition: Any, indices: np.ndarray) -> int:
    """List those who have a transition's ages and traits, and count them."""
    counts, traits = world.counts[0], world.scratch.traits
    first, last = _aged(world, transition.age[0], transition.age[1])
    wanted, unwanted = required_traits(transition)
    if counts.oldest_first:
        return with_traits(first, last, indices, traits, wanted, unwanted)
    births = np.int32(counts.month - transition.age[1]), np.int32(counts.month - transition.age[0])
    return _with_traits_and_birth(
        first, last, indices, traits, wanted, unwanted, world.people.dob, *births
    )


@njit_no_refcount
def eligible(world: World, transition: Any, amount: float, indices: np.ndarray) -> int:
    """List those who meet a transition's conditions, and count them. `set_traits` comes first.

    Where it picks by a probability, which is `amount`, only those whose draw succeeds are listed.
    """
    people = world.people
    month = world.counts[0].month
    found = _candidates(world, transition, indices)
    if transition.kind == BY.probability and (amount < 1 or transition.has_weights):
        found = _drawn(indices[:found], people, derive(transition.key, month), transition, amount)
    if transition.infected == 1:
        found = _infected_for(indices[:found], people, month, transition)
    for state in range(people.spells.shape[1] if transition.timed else 0):
        if transition.timed >> state & 1:
            found = _in_state_for(indices[:found], world, state, transition.months_in[state])
    rarer = transition.mother_has | transition.mother_lacks | transition.replaces
    if rarer or transition.parity[0] > 0 or transition.parity[1] < FOREVER:
        found = _meets_rarer_conditions(indices[:found], world, transition)
    return found


@filter_in_place
def _drawn(i: int, people: People, stream: Any, transition: Any, amount: float) -> bool:
    weight = transition.weights[people.cd4[i]] if transition.has_weights else 1.0
    return uniform(people.key[i], stream) < amount * weight


@filter_in_place
def _infected_for(i: int, people: People, month: int, transition: Any) -> bool:
    clock, months = month - people.clock_origin[i], transition.months_infected
    return (months[0] <= clock) & (clock <= months[1]) & (people.cd4[i] >= transition.lowest_cd4)


@filter_in_place
def _in_state_for(i: int, world: World, state: int, months: np.ndarray) -> bool:
    spent = world.counts[0].month - world.episodes[world.people.spells[i, state]].start_month
    return (months[0] <= spent) & (spent <= months[1])


@filter_in_place
def _meets_rarer_conditions(i: int, world: World, transition: Any) -> bool:
    counts, people = world.counts[0], world.people
    meets = transition.parity[0] <= people.parity[i] <= transition.parity[1]
    named = transition.mother_has | transition.mother_lacks
    if named:
        mother = index_of(people.id, counts.people, people.mother_id[i])
        meets &= (
            mother >= 0
            and people.resident[mother]
            and people.states[mother] & named == transition.mother_has
        )
    level = people.states[i] & transition.replaces
    if level:  # a spell lasts at least a month
        meets &= world.episodes[people.spells[i, trailing_zeros(level)]].start_month < counts.month
    return meets
