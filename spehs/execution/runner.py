"""Starts and resumes runs: records them in a file, then simulates what the file lacks."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from spehs.errors import SpehsError
from spehs.execution import tasks
from spehs.execution.amending import amend, ways_on
from spehs.execution.parallel import run_in_parallel, tallied_runs
from spehs.execution.pool import Pool, opened_pool, usable_cores
from spehs.execution.prices import store_prices
from spehs.execution.serial import run_serially
from spehs.execution.together import group_size, run_together
from spehs.models import find_model, stored_scenario
from spehs.progress import Progress, no_progress
from spehs.scenario.document import Settings
from spehs.scenario.schema import MAX_REPLICATES, MAX_SEED
from spehs.store import new_file, replacement, runfile, writer
from spehs.store.runfile import Connection
from spehs.store.writer import Run
from spehs.wording import option

_LONG_SECONDS = 100
WRITER_SETTINGS: dict[str, Any] = {
    "threads": 1,
    "memory_limit": "400MB",  # or DuckDB would keep every block that it has written
    "checkpoint_threshold": "1MB",  # a larger commit is written once, and not first to the log
    "max_vacuum_tasks": 0,  # or each commit would rewrite the rows that the last one ended with
    "write_buffer_row_group_count": 1,  # compress rows while they are still in the cache
    "force_compression": "bitpacking",  # stores a tenth sooner, in files up to a fifth larger
}


def run(
    scenario: Any,
    out: Path,
    *,
    name: str,
    seed: int | None = None,
    replicates: int | None = None,
    engine: str | None = None,
    workers: int | None = None,
    force: bool = False,
    progress: Progress = no_progress,
    like: Run | None = None,
) -> None:
    """Simulate a scenario's replicates into a new file, numbering them from that of `like`."""
    check_options(scenario.model, seed=seed, replicates=replicates, engine=engine, workers=workers)
    first = planned(scenario, name, scenario.seed if seed is None else seed)
    first = replace(first, replicate=like.replicate) if like else first
    runs = [
        replace(first, run_id=1 + n, replicate=first.replicate + n) for n in range(replicates or 1)
    ]
    engine = engine or next(iter(find_model(scenario.model).engines), None)
    with (
        replacement.starting(out, force) as path,
        new_file.opened(path, partial(writer.add_runs, runs=runs), **WRITER_SETTINGS) as connection,
    ):
        _finish(connection, path, engine, workers, None, progress)


def planned(scenario: Any, name: str, seed: int) -> Run:
    """Return the row of `runs` for a scenario's first replicate, before it is simulated."""
    return Run(
        run_id=1,
        model=scenario.model,
        scenario=name,
        seed=seed,
        first_year=find_model(scenario.model).years(scenario).start,
        resolved_scenario=scenario.model_dump_json(),
    )


def check_options(model_name: str, *, engine: str | None = None, **numbers: int | None) -> None:
    """Refuse, by name, an option that is out of range or means nothing to the model."""
    model = find_model(model_name)
    if engine is not None and engine not in model.engines:
        choices = f"choose {' or '.join(model.engines)}" if model.engines else "leave it out"
        given = option("engine", engine)
        raise SpehsError(f"{given} does not apply to the model {model_name}: {choices}.")
    for name, value in numbers.items():
        if value is not None and not model.stochastic:
            raise SpehsError(f"{option(name)} does not apply: {model_name} is deterministic.")
    check_ranges(**numbers)


def check_ranges(**numbers: int | None) -> None:
    """Refuse a `seed`, or a number of `replicates` or `workers`, that is out of range."""
    bounds = {"seed": (0, MAX_SEED), "replicates": (1, MAX_REPLICATES), "workers": (1, 1024)}
    for name, value in numbers.items():
        low, high = bounds[name]
        if value is not None and not low <= value <= high:
            raise SpehsError(f"{option(name)} must lie between {low} and {high:,}, but is {value}.")


def resume(
    path: Path,
    *,
    engine: str | None = None,
    years: int | None = None,
    settings: Settings = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
    pool: Pool | None = None,
) -> int:
    """Finish a file's runs, with any new length or limit. Return how many needed work.

    `pool` holds the workers, if the caller has started them already.
    """
    with runfile.opened(path, write=True, **WRITER_SETTINGS) as connection:
        runs = writer.read_runs(connection)
        if not runs:
            raise SpehsError(
                f"{path} holds no run to resume. If it had a .wal file, put that beside it. "
                f"Otherwise start the run again, with {option('force', True)}."
            )
        for model_name in {run.model for run in runs}:
            check_options(model_name, engine=engine, workers=workers)
            engine = engine or find_model(model_name).quickest_engine
        for text in {run.resolved_scenario for run in runs}:
            stored_scenario(text)  # refuses a damaged scenario before anything is written
        if years is not None or settings:
            amend(connection, runs, years, settings)
        pending = _finish(connection, path, engine, workers, scheduler, progress, pool)
        return pending or sum(not run.is_complete for run in runs)


@contextmanager
def started_pool(
    runs: list[Run], engine: str | None, workers: int | None, scheduler: str | None
) -> Iterator[Pool]:
    """Open a pool for these runs. Its workers all start at once, while the caller goes on."""
    with opened_pool(workers, scheduler, tasks=len(runs)) as pool:
        if runs:
            pool.prepare(tasks.import_model, runs[0], engine)
        yield pool


def _finish(
    connection: Connection,
    path: Path,
    engine: str | None,
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
    pool: Pool | None = None,
) -> int:
    """Simulate what the file's runs lack, and return how many were unfinished."""
    runs = writer.read_runs(connection)
    store_prices(connection, runs)
    pending = [run for run in runs if not run.is_complete]
    if engine != (quickest := find_model(runs[0].model).quickest_engine):
        progress = _with_advice(progress, option("engine", quickest))
    # Only plain replicates of one scenario are stored year by year. A study's are stored whole.
    is_study = len({run.branch for run in runs}) > 1 or tallied_runs(connection)
    differ = len({(run.resolved_scenario, run.seed) for run in pending}) > 1
    if scheduler or is_study or differ or min(len(pending), workers or 1) > 1:
        own = started_pool(pending, engine, None if scheduler else workers, scheduler)
        with nullcontext(pool) if pool else own as started:
            stopped = run_in_parallel(connection, runs, engine, progress, started)
    elif group_size(pending, engine) > 1:
        stopped = run_together(connection, runs, engine, progress)
    else:
        stopped = run_serially(connection, runs, engine, progress, usable_cores(workers) > 1)
    if stopped:
        raise ways_on(path, runs, stopped)
    return len(pending)


def _with_advice(progress: Progress, quickest_engine: str) -> Progress:
    """Wrap `progress` so that it suggests the quickest engine once, if minutes of work remain."""
    first: list[float] = []
    advised = False

    def advising(share: float, label: str) -> None:
        nonlocal advised
        first[:] = first or (time.monotonic(), share)  # start-up is left out of the estimate
        seconds, done = time.monotonic() - first[0], share - first[1]
        if not advised and seconds > 3 and seconds * (1 - share) > _LONG_SECONDS * done > 0:
            advised = True
            logging.getLogger("spehs").info(
                f"This will take minutes. With {quickest_engine}, the same rows come much sooner."
            )
        progress(share, label)

    return advising
