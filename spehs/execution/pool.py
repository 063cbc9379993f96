"""Runs functions in this process, in local ones, or on a Dask cluster."""

import logging
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from functools import cache, partial
from math import inf
from queue import Empty, SimpleQueue
from typing import Any

import loky

from spehs.errors import SpehsError
from spehs.execution import worker
from spehs.execution.worker import Message
from spehs.version import __version__
from spehs.wording import command, on_command_line, option

log = logging.getLogger("spehs")

_ATTEMPTS = 4
_POLL_SECONDS = 1.0
_REMINDER_SECONDS = 300.0
_DIED = "A simulation ended every worker that tried it. It may need more memory than they have."

PendingResult = Callable[[], Any]
"""A function that waits for a task to end, and returns its result."""


class Pool:
    """The pool without workers: it runs each task in this process, when its result is needed."""

    size = 1

    def submit(self, function: Callable[..., Any], *arguments: Any) -> PendingResult:
        """Queue a call of a function."""
        return cache(partial(function, *arguments))

    def in_order(self, calls: Iterable[tuple[Any, ...]]) -> Iterator[Any]:
        """Yield the result of each `(function, *arguments)`, with only a few calls under way."""
        waiting: deque[PendingResult] = deque()
        for call in calls:
            waiting.append(self.submit(*call))
            while len(waiting) > 2 * self.size:
                yield waiting.popleft()()
        while waiting:
            yield waiting.popleft()()

    def prepare(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Start any local workers now, each on this call. Its outcome is ignored."""

    def close(self) -> None:
        """Abandon the unfinished tasks, and release the workers."""


class _Processes(Pool):
    """Local workers, each with its own pipes, so that the death of one always closes them.

    The executors of loky and of the standard library share one pipe among all workers. They wait
    for ever for the rest of a reply whose sender was killed.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._calls: SimpleQueue[tuple[Message, SimpleQueue] | None] = SimpleQueue()
        self._workers = [_LocalWorker() for _ in range(size)]
        for each in self._workers:
            threading.Thread(target=each.relay, args=[self._calls], daemon=True).start()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> PendingResult:
        # Unlike a Future, a SimpleQueue has no lock that an interrupt could leave held.
        task = worker.packed(_for_worker(function, *arguments)), SimpleQueue[Message | None]()
        self._calls.put(task)
        return cache(partial(self._wait, *task))

    def prepare(self, function: Callable[..., Any], *arguments: Any) -> None:
        for _ in self._workers:  # a worker takes seconds to start, so none gets two of these
            self.submit(function, *arguments)

    def _wait(self, call: Message, replies: SimpleQueue) -> Any:
        deaths = 0
        while (reply := _next_reply(replies)) is None:
            if (deaths := deaths + 1) == _ATTEMPTS:
                raise SpehsError(_DIED)
            log.warning("A worker died. Its work is being redone.")
            self._calls.put((call, replies))
        result, error = worker.unpacked(reply)
        if error is not None:
            raise error
        return result

    def close(self) -> None:
        for each in self._workers:
            each.close()
            self._calls.put(None)


def _next_reply(replies: SimpleQueue) -> Message | None:
    """Wait in short spells, because Ctrl-C does not end a wait on Windows."""
    while True:
        with suppress(Empty):
            return replies.get(timeout=_POLL_SECONDS)


class _LocalWorker:
    """The parent's end of a worker process, which is started when needed and after a death."""

    def __init__(self) -> None:
        self._process: subprocess.Popen | None = None
        self._lock, self._is_closed = threading.Lock(), False

    def relay(self, calls: SimpleQueue) -> None:
        """Pass calls to the process, and their replies back. The reply is None if it died."""
        if sys.platform != "win32":  # the process inherits this, and leaves Ctrl-C to its parent
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        for call, replies in iter(calls.get, None):
            try:
                replies.put(self._exchange(call))
            except Exception as error:  # the process could not start, or memory ran out
                self._stop()
                replies.put(worker.packed((None, error)))
        self._stop()

    def _exchange(self, call: Message) -> Message | None:
        with self._lock:
            if self._is_closed:
                return None
            if is_new := self._process is None or self._process.poll() is not None:
                self._stop()
                self._process = subprocess.Popen(
                    worker.command_line(),
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    # On Windows, a process in a group of its own does not receive Ctrl-C.
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
        assert self._process and self._process.stdin and self._process.stdout
        with suppress(*worker.PIPE_BROKE):
            # Some installations of Python print a greeting as they start.
            if not is_new or any(line.endswith(worker.READY) for line in self._process.stdout):
                worker.send(call, self._process.stdin)
                return pickle.load(self._process.stdout)
        self._stop()
        return None

    def _stop(self) -> None:
        if self._process is not None:
            with suppress(OSError), self._process as process:  # closes the pipes, and waits
                process.kill()
            self._process = None

    def close(self) -> None:
        """End the process for good. Unlike the other methods, any thread may call this."""
        with self._lock:
            self._is_closed, process = True, self._process
        if process is not None:
            process.kill()
            process.wait()


class _Cluster(Pool):
    """The workers of a Dask scheduler, which itself redoes the tasks of one that dies."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            message = f"{option('scheduler')} needs Dask: install spehs with its extra `cluster`."
            raise SpehsError(message) from None
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            message = f"{option('scheduler', address)}: no Dask scheduler answers. {error}"
            raise SpehsError(message) from None
        self._executor = self._client.get_executor(pure=False)
        self._killed = distributed.KilledWorker
        self._counted_at, self._reminded_at, self._threads = -inf, -inf, 0
        self._had_workers = False

    @property
    def size(self) -> int:  # type: ignore[override]
        """The number of threads, counted afresh, because workers join and leave during a study."""
        self._count_threads()
        return max(self._threads, 1)

    def _count_threads(self) -> None:
        """Ask the scheduler for its workers' threads, and tell the user while it has none."""
        if (now := time.monotonic()) - self._counted_at < _POLL_SECONDS:
            return
        with self._needing_scheduler():
            self._counted_at, self._threads = now, sum(self._client.nthreads().values())
        if self._threads:
            self._had_workers, self._reminded_at = True, -inf
        elif now - self._reminded_at >= _REMINDER_SECONDS:
            self._reminded_at = now
            if self._had_workers:
                log.warning(
                    "Every worker has left the scheduler. The work goes on when one joins. "
                    f"Or stop with Ctrl-C, and finish later with `{command('resume')}`."
                )
            else:
                log.info("Waiting for a worker to join the scheduler.")

    def submit(self, function: Callable[..., Any], *arguments: Any) -> PendingResult:
        with self._needing_scheduler():
            return partial(self._wait, self._executor.submit(_for_worker(function, *arguments)))

    def _wait(self, future: Future) -> Any:
        self._count_threads()
        while not future.done() and wait([future], _POLL_SECONDS).not_done:
            self._count_threads()
        try:
            return future.result()
        except self._killed:
            raise SpehsError(_DIED) from None
        except CancelledError:
            raise _scheduler_is_gone() from None

    @contextmanager
    def _needing_scheduler(self) -> Iterator[None]:
        """Explain the errors, of several kinds, that Dask raises once its scheduler has gone."""
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            raise _scheduler_is_gone() from None

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()


def _scheduler_is_gone() -> SpehsError:
    return SpehsError(f"The scheduler is gone. `{command('resume')}` finishes the remaining runs.")


def _for_worker(function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    """Pack a task as one callable, in which Dask does not search for tasks of its own."""
    return partial(_in_worker, __version__, on_command_line.get(), partial(function, *arguments))


def _in_worker(release: str, parent_is_command: bool, task: Callable[[], Any]) -> Any:
    """Run a task with the parent's release, and word its messages as the parent would."""
    if release != __version__:
        raise SpehsError(f"A worker has spehs {__version__}. Install {release} on every worker.")
    on_command_line.set(parent_is_command)
    return task()


def usable_cores(workers: int | None) -> int:
    """The cores that a command may use: as many as its workers, or else all."""
    return workers or loky.cpu_count()  # loky heeds a container's limit on cores


@contextmanager
def opened_pool(
    workers: int | None, scheduler: str | None = None, tasks: int = 1024
) -> Iterator[Pool]:
    """Open a scheduler's workers, or local ones: one a core by default, one a task at most."""
    if scheduler is not None and workers is not None:
        clash = f"{option('workers')} does not apply with {option('scheduler')}"
        raise SpehsError(f"{clash}: the cluster has its own workers.")
    size = min(usable_cores(workers), tasks)
    pool = _Cluster(scheduler) if scheduler else _Processes(size) if size > 1 else Pool()
    try:
        yield pool
    finally:
        pool.close()
