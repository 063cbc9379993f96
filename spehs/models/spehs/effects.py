"""The multipliers that people's states put on hazards, for compiled code."""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from spehs.models.spehs.layout import EFFECTS, numbered
from spehs.numerics.jit import inline

ON = numbered(EFFECTS)


@inline
def effect(hazards: Any, hazard: int, people: Any, person: int) -> float:
    """The product of the multipliers that a person's states have on a hazard."""
    product, states = 1.0, hazards.states_with_effect[hazard]
    while states:  # the loop is the same for everyone, so the processor can predict it
        state = trailing_zeros(states)
        product *= (1.0, hazards.effects[hazard, state])[people.states[person] >> state & 1]
        states &= states - 1
    return product


@inline
def greatest_effect(hazards: Any, hazard: int) -> float:
    """An upper bound on anyone's `effect` on a hazard, which holds even after rounding."""
    product, states = 1.0, hazards.states_with_effect[hazard]
    while states:
        product *= max(hazards.effects[hazard, trailing_zeros(states)], 1.0)
        states &= states - 1
    return product
