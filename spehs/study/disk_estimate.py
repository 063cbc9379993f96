"""Estimates a study's size on disk from a small run, and refuses one that will not fit."""

import json
import logging
import shutil
from contextlib import suppress
from functools import reduce
from pathlib import Path

from spehs.errors import NoPopulation, PopulationLimit, SpehsError
from spehs.execution.pool import Pool
from spehs.models import Job, find_model, stored_scenario, years_of
from spehs.scenario.document import merged, nested
from spehs.store.writer import Run
from spehs.wording import option

_PILOT_SIZE = 500
# These sizes were measured on the circumcision study, and rounded up.
_BYTES_A_ROW = 9
_BYTES_A_TALLIED_YEAR = 600
_BYTES_A_RUN = 10_000
_BYTES_TO_SPARE = 20_000_000


def refuse_if_too_large(runs: list[Run], folder: Path, pool: Pool) -> None:
    """Refuse a study that would not fit in `folder`, and log the size of one that would."""
    free = shutil.disk_usage(folder).free
    needed = _estimated_bytes(runs, free)
    if needed > free:
        has_tallies = find_model(runs[0].model).has_yearly_tallies
        can_keep_less = has_tallies and runs[-1].kept == "histories"
        keep = f"{option('keep', 'indicators')}, " if can_keep_less else ""
        raise SpehsError(
            f"The study needs about {_size(needed)} or more, but {folder} has {_size(free)} free. "
            f"Use {keep}fewer {option('replicates')}, or another disk."
        )
    logging.getLogger("spehs").info(f"{len(runs):,} runs, about {_size(needed)} on disk.")
    pool.prepare(_estimated_bytes, runs[:1], free)  # each worker then has the engine loaded


def _estimated_bytes(runs: list[Run], free: float) -> float:
    """Scale up the rows of a small pilot run, which stops early once they exceed `free`."""
    model, kept = find_model(runs[0].model), [run for run in runs if run.kept == "histories"]
    by_scenario = {run.resolved_scenario: run for run in runs}
    years = {text: len(years_of(run)) for text, run in by_scenario.items()}
    needed: float = _BYTES_TO_SPARE + _BYTES_A_RUN * len(runs)
    needed += _BYTES_A_TALLIED_YEAR * sum(years[run.resolved_scenario] for run in runs)
    if not (key := model.size_key) or not kept:
        return needed
    sizes = {text: reduce(dict.get, key.split("."), json.loads(text)) for text in by_scenario}
    longest = max(years, key=years.__getitem__)
    pilot_size = min(sizes[longest], _PILOT_SIZE)
    pilot = stored_scenario(json.dumps(merged(json.loads(longest), nested(key, pilot_size))))
    bytes_a_row = _BYTES_A_ROW * sum(sizes[run.resolved_scenario] for run in kept) / pilot_size
    # The pilot run also compiles the engine, which each worker would otherwise do.
    with suppress(NoPopulation, PopulationLimit):  # the study's own runs may fare better
        for batch in model.simulate(Job(pilot, runs[0].seed, engine=model.quickest_engine)):
            needed += bytes_a_row * batch.row_count
            if needed > free:
                break
    return needed


def _size(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.0f} MB"
