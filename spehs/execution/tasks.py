"""Simulation tasks. They take and return rows and use no file, so any worker can run them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from spehs.errors import PopulationLimit
from spehs.execution.checkpoints import Checkpoint, read_checkpoint
from spehs.execution.tallying import all_tallies
from spehs.models import Job, find_model, stored_scenario
from spehs.store.in_memory import as_run_file
from spehs.store.rows import Batch, Rows, appended, joined
from spehs.store.writer import Run


def batches(run: Run, start: Checkpoint | None, engine: str | None, **job: Any) -> Iterator[Batch]:
    """Simulate a run from a checkpoint, or from its founding. `job` holds fields of `Job`."""
    return find_model(run.model).simulate(job_of(run, start, engine, **job))


def import_model(run: Run, engine: str | None) -> None:
    """Import the code that a run needs. A model simulates nothing until a batch is asked for."""
    batches(run, None, engine)


def job_of(run: Run, start: Checkpoint | None, engine: str | None, **job: Any) -> Job:
    """What `batches` asks of the model."""
    scenario, snapshot = stored_scenario(run.resolved_scenario), start.snapshot if start else None
    return Job(scenario, run.seed, run.replicate, engine, snapshot, **job)


def simulate_history(
    run: Run, start: Checkpoint | None, years: int | None, engine: str | None
) -> tuple[Batch, Rows]:
    """Return a run's whole history, and the rows of it that are new or changed since `start`."""
    last, later = start.history if start else Batch({}), Rows()
    extended = joined if find_model(run.model).can_continue else appended
    for batch in batches(run, start, engine, years=years, batch_seconds=5.0):
        last, later = batch, extended(later, batch.rows)
    if start is None:
        return replace(last, rows=later), later
    rows, warnings = joined(start.history.rows, later), start.history.warnings | last.warnings
    return replace(last, rows=rows, warnings=warnings), later


def simulate_checkpoint(
    run: Run, start: Checkpoint | None, years: int, engine: str | None
) -> Checkpoint:
    """Simulate a run until `years` after its burn-in, for other runs to continue from."""
    history, _ = simulate_history(run, start, years, engine)
    run = with_history(run, history)
    with as_run_file(run, history.rows) as connection:
        checkpoint = read_checkpoint(connection, run, run.last_month, with_rows=False)
    return replace(checkpoint, history=history)


def finish(run: Run, start: Checkpoint | None, engine: str | None, tally: bool) -> Batch:
    """Simulate a run to its end, and return the rows that are new or changed since `start`.

    To `tally` the run as well, `start` must have its rows.
    """
    history, later = simulate_history(run, start, None, engine)
    rows = later if run.kept == "histories" else {}
    if tally:
        rows = rows | all_tallies(with_history(run, history), history.rows, run.kept)
    return replace(history, rows=rows)


def unless_outgrown(task: Callable[..., Any], run: Run, start: Any, *arguments: Any) -> Any:
    """Return a task's result, or the `PopulationLimit` that it or its checkpoint has met."""
    try:
        return start if isinstance(start, PopulationLimit) else task(run, start, *arguments)
    except PopulationLimit as error:
        return error.with_traceback(None)  # which holds the population


def with_history(run: Run, history: Batch) -> Run:
    """Return the run's row of `runs` as it would be if this history were stored."""
    return replace(
        run, start_month=history.start_month, last_month=history.last_month, kept="histories"
    )
