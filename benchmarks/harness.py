"""Measures one function or command at a time, each in a process of its own."""

import multiprocessing
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

_RSS_BYTES = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Measurement:
    """What a piece of work returned, and what it cost."""

    value: Any
    cpu_seconds: float
    """Of the process and the workers that it waited for."""
    wall_seconds: float
    peak_mb: float
    """Resident memory of the largest of those processes."""

    @property
    def speed(self) -> float:
        """`value` for each CPU-second."""
        return self.value / self.cpu_seconds


@dataclass(frozen=True)
class Result:
    """A line of the report, with its target if it has one."""

    quantity: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def target(self) -> str:
        """The target in words."""
        bounds = {"at least": self.at_least, "at most": self.at_most}
        return ", ".join(f"{word} {n:,g}" for word, n in bounds.items() if n is not None)

    @property
    def verdict(self) -> str:
        """`met`, `missed`, or nothing without a target."""
        high_enough = self.at_least is None or self.value >= self.at_least
        low_enough = self.at_most is None or self.value <= self.at_most
        return self.target and ("met" if high_enough and low_enough else "missed")


def measure(
    function: Callable[..., Any], *arguments: Any, warm_up: Callable[[], Any] | None = None
) -> Measurement:
    """Call a module-level function in a new process. Start-up and `warm_up` are not timed."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(timed, function, arguments, warm_up).result()


def measure_command(*arguments: object, sources: Path | None = None) -> Measurement:
    """Run `spehs ARGUMENTS`, start-up included. The value is its standard output.

    `sources` is the folder of another release, which is then run in place of this one.
    """
    command = [sys.executable, "-m", "spehs", *map(str, arguments)]
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=sources, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    wall = time.perf_counter() - began
    return Measurement(output, usage.ru_utime + usage.ru_stime, wall, _megabytes(usage))


def side_by_side(*jobs: Callable[[], Measurement]) -> float:
    """The mean seconds by the clock of jobs that run at once. It shows how well cores add up."""
    with ThreadPoolExecutor(len(jobs)) as threads:
        return mean(cost.wall_seconds for cost in threads.map(lambda job: job(), jobs))


def timed(
    function: Callable[..., Any], arguments: tuple[Any, ...], warm_up: Callable[[], Any] | None
) -> Measurement:
    """Measure a call in this process, which should have done nothing else."""
    if warm_up:
        warm_up()
    cpu_before, began = _cpu_seconds(), time.perf_counter()
    value = function(*arguments)
    cpu, wall = _cpu_seconds() - cpu_before, time.perf_counter() - began
    workers = _megabytes(resource.getrusage(resource.RUSAGE_CHILDREN))
    return Measurement(value, cpu, wall, max(_own_peak_mb(), workers))


def _cpu_seconds() -> float:
    workers = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + workers.ru_utime + workers.ru_stime


def _own_peak_mb() -> float:
    """On Linux `ru_maxrss` begins at the parent's size, so ask /proc there."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return _megabytes(resource.getrusage(resource.RUSAGE_SELF))


def _megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss * _RSS_BYTES / 1e6
