"""Runs a study into a new file."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from spehs.errors import SpehsError
from spehs.execution import runner
from spehs.models import find_model
from spehs.progress import Progress, no_progress
from spehs.scenario.document import Layer, Settings, Source
from spehs.store import history, new_file, replacement, runfile, sweep, writer
from spehs.store.runfile import Connection
from spehs.store.unfinished import replacement_of
from spehs.store.writer import Run
from spehs.study import outcomes, plan, size_check
from spehs.study.design import read_design
from spehs.study.disk_estimate import refuse_if_too_large
from spehs.study.sensitivity import Analysis, Tables, default_replicates
from spehs.study.stored_controls import read_controls
from spehs.text import printable
from spehs.wording import option


def run_study(
    source: Source,
    out: Path,
    *,
    settings: Settings = None,
    seed: int | None = None,
    replicates: int | None = None,
    draws: int | None = None,
    engine: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    only: Sequence[str] = (),
    keep: str = "histories",
    controls_file: Path | None = None,
    force: bool = False,
    progress: Progress = no_progress,
    sensitivity: Sequence[Layer] | None = None,
) -> None:
    """Plan a study's runs, store the plan in a new file, and simulate it.

    `sensitivity` asks for the study's sensitivity analysis too, with these changes to its keys.
    """
    design = read_design(source, settings, sensitivity or ())
    replacement.refuse_target(out, force)
    if controls_file is None:
        if draws is not None or design.study.draws is not None:
            raise SpehsError(
                f"`draws` are those of a calibration: add {option('controls', 'FILE')}."
            )
        if sensitivity is not None and replicates is None:
            replicates = design.study.replicates or default_replicates(design)
        stored, controls = None, plan.controls(design, seed, replicates)
    else:
        _check_source(controls_file, out, seed)
        stored = read_controls(design, controls_file, draws, replicates)
        controls = stored.runs
    model = find_model(controls[0].model)
    runner.check_options(controls[0].model, engine=engine, workers=workers)
    if keep != "histories" and not model.has_yearly_tallies:
        raise SpehsError(
            f"{option('keep', keep)} does not apply: {controls[0].model} has no yearly tallies."
        )
    named = outcomes.named(design, controls[0].model)
    runs = plan.with_branches(design, controls, only)
    keys, tables = plan.varied_keys(design, only), Tables()
    if sensitivity is not None:
        analysis = Analysis(design, runs, only, has_stored_past=stored is not None)
        runs, tables = analysis.planned()
        keys += analysis.keys
        named += [each for each in analysis.outcomes if outcomes.is_indicator(*each)]
    runs = stored.sized(runs) if stored else runs
    tables["study_windows"] = plan.windows(design, runs)
    tables["calibration_runs"] = stored.draws_of(runs) if stored else []
    copied = {run.run_id: run for run in runs if model.can_continue and run.has_rows}
    runs = [
        copied.get(run.run_id) or replace(run, start_month=None, last_month=None, kept=keep)
        for run in runs
    ]
    with ExitStack() as stack:
        # Workers start meanwhile, and an unreachable scheduler is reported before any writing.
        pool = stack.enter_context(runner.started_pool(runs, engine, workers, scheduler))
        refuse_if_too_large(runs, out.parent, pool)
        path = stack.enter_context(replacement.starting(out, force))
        with new_file.creating(path) as connection:
            writer.add_runs(connection, runs)
            texts = design.document.name, design.study.description
            heading = [printable(" ".join(text.split())) for text in texts]
            connection.execute("INSERT INTO studies VALUES (?, ?)", heading)
            for name, rows in tables.items():
                if rows:
                    statement = f"INSERT INTO {name} BY NAME FROM incoming"
                    writer.execute_on(connection, pa.Table.from_pylist(rows), statement)
            sweep.write_keys(connection, [*dict.fromkeys(keys)])
            sweep.write_outcomes(connection, dict.fromkeys(named))
            if controls_file is not None:
                _copy_histories(controls_file, [*copied.values()], connection)
        runner.resume(
            path, engine=engine, workers=workers, scheduler=scheduler, progress=progress, pool=pool
        )
    if stored and controls_file and stored.is_resized:
        size_check.compare_with_stored(controls_file, out)


def _check_source(file: Path, out: Path, seed: int | None) -> None:
    """Refuse options that do not go with a file of controls."""
    controls, output = option("controls"), option("out")
    if seed is not None:
        raise SpehsError(
            f"{option('seed')} does not apply with {controls}: stored runs keep theirs."
        )
    replaced = [path for path in (out, replacement_of(out)) if os.path.lexists(path)]
    if file.exists() and any(map(file.samefile, replaced)):
        raise SpehsError(f"{output} would replace {file}, which {controls} reads. Choose another.")


def _copy_histories(file: Path, runs: list[Run], target: Connection) -> None:
    with runfile.opened(file, quiet=True) as source:
        for run in runs:
            for name, rows in history.history(source, run.run_id, run.last_month or 0).items():
                writer.insert(target, run.run_id, name, rows)
