"""The function `sensitivity`, which runs a study again with keys varied."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from spehs.analysis.results.horizon import Years, parsed
from spehs.api.boundary import FilePath, as_path, as_texts, public
from spehs.api.run_file import RunFile
from spehs.execution.sources import is_database
from spehs.progress import Progress, no_progress
from spehs.scenario.document import Settings, Source
from spehs.store import user_sql

if TYPE_CHECKING:
    import pandas as pd


@public
def sensitivity(
    study: Source,
    out: FilePath,
    *,
    vary: Settings = None,
    method: Literal["one-at-a-time", "hypercube"] | None = None,
    points: int | None = None,
    since: Literal["founding", "branching"] | None = None,
    outcomes: str | Iterable[str] | None = None,
    years: Years = None,
    figure: FilePath | None = None,
    settings: Settings = None,
    seed: int | None = None,
    replicates: int | None = None,
    draws: int | None = None,
    engine: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    only: str | Iterable[str] | None = None,
    keep: Literal["histories", "indicators"] = "indicators",
    controls: FilePath | None = None,
    force: bool = False,
    progress: Progress = no_progress,
) -> RunFile:
    """Run a study again with keys varied in its controls and branches alike, into the file `out`.

    `vary` adds ranges to those of the study, as in `{"condoms.affair": [0.2, 0.8]}` or
    `{"hiv.external_incidence": {"times": [0.5, 2]}}`. `figure` saves the tornado. The other options
    are keys of the study's section `sensitivity`, or are those of `run_study`.
    """
    from spehs.study.ranges import option_layers
    from spehs.study.study import run_study

    ends = ("" if end is None else str(end) for end in parsed(years))
    horizon = None if years is None else "-".join(ends)
    path, shown = as_path(out), as_texts(outcomes)
    if figure is not None:
        _refuse_figure(path, as_path(figure), force)
    run_study(
        study,
        path,
        settings=settings,
        seed=seed,
        replicates=replicates,
        draws=draws,
        engine=engine,
        workers=workers,
        scheduler=scheduler,
        only=as_texts(only),
        keep=keep,
        controls_file=None if controls is None else as_path(controls),
        force=force,
        progress=progress,
        sensitivity=option_layers(
            vary, method=method, points=points, since=since, outcomes=shown, years=horizon
        ),
    )
    file = RunFile(path)
    if figure is not None:
        file.tornado(figure, force=force)
    return file


def is_run_file(source: FilePath) -> bool:
    """Whether a command was given a run file, and not a study."""
    return is_database(as_path(source))


def as_text(rows: "pd.DataFrame") -> str:
    """The tables that the command prints of `RunFile.sensitivity`."""
    from spehs.analysis.sensitivity import describe

    return describe(rows)


def _refuse_figure(path: Path, figure: Path, force: bool) -> None:
    from spehs.analysis import plot

    plot.refuse_format(figure)
    user_sql.refuse_output(path, figure, force)
