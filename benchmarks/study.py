"""The published study of 1,700 runs with all histories, its workers, its report and an export."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import _first_release
from benchmarks.harness import Measurement, Result, measure_command, side_by_side

_FEW = 8


def run(folder: Path) -> Iterator[Result]:
    """Whole commands are timed by the clock, so the machine should have nothing else to do."""
    out = folder / "study.duckdb"

    def study(
        replicates: int, workers: int, *options: str, sources: Path | None = None, out: Path = out
    ) -> Measurement:
        out.unlink(missing_ok=True)
        options += ("--replicates", str(replicates), "--workers", str(workers))
        return measure_command(
            "study", "circumcision-study", *options, "--out", out, sources=sources
        )

    first_release = _first_release.unpacked(folder)
    study(1, 1, "--only", "control", sources=first_release)  # compiles
    before = study(100, 2, sources=first_release)
    study(1, 1, "--only", "control")  # compiles
    one, two = study(_FEW, 1), study(_FEW, 2)
    yield Result(f"{_FEW} replicates on one worker", one.wall_seconds, "s")
    yield Result("two workers over one", one.wall_seconds / two.wall_seconds, "times", at_least=1.8)
    rest = one.wall_seconds - study(1, 1).wall_seconds, two.wall_seconds - study(1, 2).wall_seconds
    yield Result("  the same without start-up and the first replicate", rest[0] / rest[1], "times")
    both = side_by_side(*(partial(study, _FEW, 1, out=folder / f"{n}.duckdb") for n in "ab"))
    yield Result("  the limit: two studies at once, over one", 2 * one.wall_seconds / both, "times")
    full = study(100, 2)
    yield Result("100 replicates on two workers", full.wall_seconds / 60, "minutes", at_most=10)
    share = full.wall_seconds / before.wall_seconds
    yield Result("  over release 0.1.0's", share, "times", at_most=0.55)
    yield Result("  processor time", full.cpu_seconds / 60, "minutes")
    yield Result("  memory of the largest process", full.peak_mb, "MB", at_most=2000)
    yield Result(f"  the same over that for {_FEW} replicates", full.peak_mb / two.peak_mb, "times")
    yield Result("  file", out.stat().st_size / 1e9, "GB", at_most=6)

    report = measure_command("report", out, "--out", folder / "study.html")
    yield Result("its report", report.wall_seconds, "s", at_most=60)
    yield Result("  memory", report.peak_mb, "MB", at_most=2000)
    export = measure_command("export", out, folder / "export", "--table", "tblALives")
    rows = int(export.value.split()[-1])
    yield Result("export of every life to Parquet", rows / export.cpu_seconds, "rows a CPU-s")
    yield Result("  memory", export.peak_mb, "MB")
