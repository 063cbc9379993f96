"""Everything that an engine needs to know for one year of one replicate."""

from collections.abc import Sequence

import numpy as np

from spehs import resources
from spehs.models.spehs.month import MONTH, STEP
from spehs.models.spehs.rules import DRAWS, KEYS, TRANSITION, Rules
from spehs.models.spehs.scenario import Scenario
from spehs.models.spehs.shared_rules import (
    ByIdentity,
    Context,
    Described,
    period_rules,
    year_rules,
)
from spehs.numerics.draws import event_key
from spehs.scenario.schema import BURN_IN


class ParameterSchedule:
    """A run's rules by year, and the names of the states and causes that the rules number."""

    def __init__(self, scenario: Scenario, seed: int, replicate: int) -> None:
        self.scenario, self.seed, self.replicate = scenario, seed, replicate
        self.states, self.is_open = scenario.state_names, scenario.is_open
        self._context = Context(tuple(self.states), frozenset(scenario.idle_states), resources.SQL)
        self.causes: dict[str, int] = {}
        self._keys: dict[tuple[int, str], int] = {}
        self._steps = np.array([getattr(STEP, name) for name, _, _ in MONTH])
        self._event_keys: dict[bool, np.ndarray] = {}

    def key(self, name: str, year: int) -> int:
        """The key of a kind of draw. A shared burn-in is replicate 0."""
        shared = year == BURN_IN and self.scenario.population.shared
        which = (0 if shared else self.replicate, name)
        if which not in self._keys:
            self._keys[which] = int(event_key(self.seed, *which)[0])
        return self._keys[which]

    def cause(self, name: str) -> int:
        """The number of an episode's cause."""
        return self.causes.setdefault(name, len(self.causes))

    def in_year(self, year: int) -> Rules:
        """The rules of a year, or of the burn-in. Unchanged hazards are the same object."""
        parameters = ByIdentity(self.scenario.parameters_in(year))
        period = period_rules(parameters, self._context, year == BURN_IN)
        shocks, last = year_rules(parameters, self._context, year, self.scenario.population.scale)
        return Rules(
            period.hazards,
            self._keys_of_events(year),
            self._records([*shocks, *period.transitions, *last], year),
            self._steps,
            period.markets,
            self._records(period.sides, year),
        )

    def _keys_of_events(self, year: int) -> np.ndarray:
        if (is_burn_in := year == BURN_IN) not in self._event_keys:
            keys = tuple(self.key(name, year) for name in DRAWS)
            self._event_keys[is_burn_in] = np.array([keys], KEYS)
        return self._event_keys[is_burn_in]

    def _records(self, described: Sequence[Described], year: int) -> np.ndarray:
        """This run's own copy of some transitions, with their keys and causes."""
        if not described:
            return np.empty(0, TRANSITION)
        # numpy joins records slowly, so their bytes are joined instead.
        records = np.frombuffer(bytearray().join(each.record for each in described), TRANSITION)
        records["key"] = [self.key(each.name, year) for each in described]
        records["cause"] = [self.cause(each.cause) for each in described]
        for amounts, each in zip(records["amount"], described, strict=True):
            amounts[:] = each.amount
        return records
