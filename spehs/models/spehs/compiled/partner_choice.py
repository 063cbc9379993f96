"""Marriages from one-sex rates, and the scenario's own types of union."""

from typing import Any

import numpy as np

from spehs.models.spehs.codes import MARRIAGE
from spehs.models.spehs.compiled.eligibility import eligible, set_traits
from spehs.models.spehs.compiled.traits import traits_of
from spehs.models.spehs.compiled.unions import begin_unions
from spehs.models.spehs.compiled.world import World
from spehs.models.spehs.partner_choice import choose, keep_seekers
from spehs.numerics.draws import derive
from spehs.numerics.jit import njit_no_refcount


@njit_no_refcount
def partner_choice(world: World, hazards: Any, markets: np.ndarray, sides: np.ndarray) -> None:
    """In each market in turn, some of the eligible seek a partner, and choose one."""
    people, scratch, month = world.people, world.scratch, world.counts[0].month
    set_traits(world, sides)
    for index, market in enumerate(markets):
        seeking, sought = sides[2 * index], sides[2 * index + 1]
        seekers = scratch.indices[: eligible(world, seeking, 1.0, scratch.indices)]
        seekers = seekers[
            : keep_seekers(hazards, market, people, seekers, derive(seeking.key, month))
        ]
        if len(seekers):
            partners = scratch.pools.members[: eligible(world, sought, 1.0, scratch.pools.members)]
            stream, couples = derive(sought.key, month), scratch.pools.couples
            formed = choose(
                hazards, market, people, seekers, partners, stream, scratch.weights, couples
            )
            begin_unions(world, np.int64(market.type), couples[:formed])
            for couple in couples[: formed * (market.type == MARRIAGE)]:
                for spouse in couple:
                    scratch.traits[spouse] = traits_of(people, np.int64(spouse))
