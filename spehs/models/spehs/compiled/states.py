"""Infection from outside (event 8), and the transitions into and out of states (17)."""

from typing import Any

import numpy as np

from spehs.models.spehs import codes
from spehs.models.spehs.compiled.eligibility import eligible, set_traits, with_traits
from spehs.models.spehs.compiled.traits import EXPOSED
from spehs.models.spehs.compiled.world import (
    NULL,
    People,
    World,
    begin_episode,
    born_by,
    end_episodes,
    infect,
)
from spehs.models.spehs.effects import ON, effect, greatest_effect
from spehs.models.spehs.rules import BY, NONE, queue_rank
from spehs.models.spehs.tables import PROGRESSION_MONTHS
from spehs.numerics.draws import derive, draw_high_bits, draw_threshold, uniform
from spehs.numerics.jit import inline, njit_no_refcount
from spehs.numerics.scans import filter_in_place, nth_lowest, wide_scan
from spehs.sexes import FEMALE, MALE


@njit_no_refcount
def external_infections(world: World, hazards: Any, keys: Any) -> None:
    """Infection from outside the population (event 8)."""
    counts, people, indices = world.counts[0], world.people, world.scratch.indices
    bound = max(max(hazards.external_infection[FEMALE]), max(hazards.external_infection[MALE]))
    bound *= greatest_effect(hazards, ON.external_infection)
    count = born_by(world, counts.month - 12 * hazards.youngest_external) if bound else 0
    stream = derive(keys.external, counts.month)
    for i in indices[: _drawn(0, count, indices, people, stream, draw_threshold(bound))]:
        probability = hazards.external_infection[people.sex[i], people.age[i]]
        probability *= effect(hazards, ON.external_infection, people, i)
        susceptible = people.resident[i] and not people.infected[i]
        if susceptible and uniform(people.key[i], stream) < probability:
            infect(world, i, np.int64(codes.EXTERNAL), np.int32(NULL))


@wide_scan
def _drawn(i: int, people: People, stream: Any, below: int) -> bool:
    return draw_high_bits(people.key[i], stream) < below


@njit_no_refcount
def change_states(world: World, transitions: np.ndarray, month_of_year: int) -> None:
    """Apply circumcision (event 17) and every other state transition, in order."""
    people, indices, traits = world.people, world.scratch.indices, world.scratch.traits
    first, last = set_traits(world, transitions)
    for transition in transitions:
        amount = transition.amount[month_of_year]
        found = eligible(world, transition, amount, indices)
        if transition.kind == BY.exposure:
            found = _exposed(indices[:found], people, transition.enters)
        elif transition.kind >= BY.share:
            found = _first_in_queue(world, transition, amount, indices[:found])
        _apply(world, transition, indices[:found])
    for i in indices[
        : with_traits(first, last, indices, traits, np.int64(1 << EXPOSED), np.int64(0))
    ]:
        people.exposed[i] = 0


@filter_in_place
def _exposed(i: int, people: People, state: int) -> bool:
    return people.exposed[i] >> state & 1 == 1


@inline
def _first_in_queue(world: World, transition: Any, amount: float, indices: np.ndarray) -> int:
    """Keep at the front of `indices` those at the head of the queue, and count them."""
    people, queue, month = world.people, world.scratch.numbers, world.counts[0].month
    taken, inside, waiting, served = 1 << transition.enters | transition.barred, 0, 0, 0
    for i in indices:
        inside += people.states[i] & taken != 0
        indices[waiting] = i
        may_enter = people.states[i] & (transition.needs | taken) == transition.needs
        waiting += may_enter & (transition.weights[people.cd4[i]] > 0)
    wanted = int(amount * (len(indices) if transition.kind == BY.share else 1) + 0.5)
    vacancies = min(max(wanted - inside, 0), waiting)
    transition.eligible = len(indices)
    transition.wanted = wanted
    transition.reached = inside + vacancies
    if vacancies == 0 or vacancies == waiting:
        return vacancies
    stream = derive(transition.key, month)
    for j, i in enumerate(indices[:waiting]):
        clock = min(month - people.clock_origin[i], PROGRESSION_MONTHS - 1) * people.infected[i]
        draw = uniform(people.key[i], stream) / transition.weights[people.cd4[i]]
        queue[j] = queue_rank(draw, clock * transition.longest_infected_first)
    last_served = nth_lowest(queue[:waiting], vacancies)
    for j in range(waiting):
        indices[served] = indices[j]
        served += queue[j] <= last_served
    return served


@inline
def _apply(world: World, transition: Any, indices: np.ndarray) -> None:
    people, enters, needs = world.people, transition.enters, transition.needs
    for i in indices:
        before, lost = people.states[i], 0 if transition.leaves == NONE else 1 << transition.leaves
        if enters != NONE and before & (needs | 1 << enters | transition.barred) == needs:
            begin_episode(world, np.int64(i), enters, transition.cause)
            lost |= before & transition.replaces
        end_episodes(world, np.int64(i), lost)
        world.scratch.traits[i] ^= before ^ people.states[i]
