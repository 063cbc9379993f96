"""Whatever happens to a worker, the parent goes on; whatever happens to the parent, workers end."""

import os
import pickle
import signal
import sys
import threading
import time
from contextlib import suppress

import numpy as np
import psutil
import pytest

from spehs.errors import SpehsError
from spehs.execution import pool as pools
from spehs.execution import worker
from spehs.execution.pool import opened_pool
from tests.support import started

PATIENCE = 120  # seconds, after which a wait counts as a hang
LARGE = 2_000_000  # numbers: far more than a pipe holds


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("share", [0, 1e-7, 1e-5, 0.5, 0.9999999])
def test_a_worker_killed_while_it_sends_its_rows_is_replaced(share, tmp_path):
    def rows(marker=tmp_path / "died"):
        def send_part(message, pipe):
            whole = pickle.dumps(message, protocol=5)
            pipe.write(whole[: int(share * len(whole))])
            pipe.flush()
            os._exit(1)

        if not marker.exists():
            marker.touch()
            worker.send = send_part
        return np.arange(LARGE)

    with opened_pool(2) as pool:
        assert (pool.submit(rows)() == np.arange(LARGE)).all()
    assert (tmp_path / "died").exists()


def test_a_worker_killed_while_it_receives_its_task_is_replaced(monkeypatch):
    usual = worker.command_line()
    reads_a_part = f"import os; os.write(1, {worker.READY!r}); os.read(0, 1000)"
    commands = [usual, [sys.executable, "-c", reads_a_part], [sys.executable, "-c", ""]]
    monkeypatch.setattr(worker, "command_line", commands.pop)
    with opened_pool(2) as pool:
        assert pool.submit(np.sum, np.ones(LARGE))() == LARGE
    assert not commands


def test_the_deaths_of_idle_workers_are_not_blamed_on_a_task(monkeypatch):
    monkeypatch.setattr(pools, "_ATTEMPTS", 1)
    with opened_pool(2) as pool:
        idle = [psutil.Process(each) for each in {*pool.in_order([(os.getpid,)] * 4)}]
        for process in idle:
            process.kill()
        eventually(lambda: all(has_ended(p) and p.num_threads() == 1 for p in idle))
        assert list(pool.in_order((abs, -n) for n in range(6))) == list(range(6))


def test_closing_a_pool_ends_its_busy_workers():
    with opened_pool(2) as pool:
        workers = [psutil.Process(each) for each in {*pool.in_order([(os.getpid,)] * 4)}]
        for _ in range(5):
            pool.submit(time.sleep, 1000)
    assert not any(process.is_running() for process in workers)


def test_preparing_starts_every_worker_and_ignores_their_errors(tmp_path):
    def meet():
        (tmp_path / str(os.getpid())).touch()
        while len([*tmp_path.iterdir()]) < 2:
            time.sleep(0.02)
        raise ValueError

    with opened_pool(2) as pool:
        pool.prepare(meet)
        eventually(lambda: len([*tmp_path.iterdir()]) == 2)
        assert (tmp_path / str(pool.submit(os.getpid)())).exists()


def test_printing_does_not_damage_a_reply(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with opened_pool(2) as pool:
        assert pool.submit(os.write, 1, b"noise")() == 5


def test_a_fault_in_a_task_reaches_the_parent_with_its_traceback():
    def unpicklable():
        raise ValueError("no pickle", threading.Lock())

    with opened_pool(2) as pool:
        with pytest.raises(ZeroDivisionError, match="In a worker"):
            pool.submit(divmod, 1, 0)()
        with pytest.raises(RuntimeError, match="no pickle"):
            pool.submit(unpicklable)()


def test_a_worker_that_cannot_start_is_an_error(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with opened_pool(2) as pool, pytest.raises(FileNotFoundError):
        pool.submit(abs, 1)()


# The script has no `__main__` guard, and its workers' `getppid` is constant, as on Windows.
SCRIPT = """
import os, signal, sys, time
from spehs.execution.pool import opened_pool

def busy(parent=os.getpid()):
    os.getppid = lambda: parent
    os.write(2, b"%d\\n" % os.getpid())
    time.sleep(1000)

for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, lambda *_: sys.exit(130))
with opened_pool(2) as pool:
    list(pool.in_order([(busy,)] * 9))
"""


@pytest.mark.parametrize("send", [os.kill, os.killpg])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_the_parent_and_its_workers_without_pgrep(send, number, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    code = f"import runpy; runpy.run_path({str(script)!r}, run_name='__main__')"
    with started(code=code, env={"PATH": ""}, start_new_session=True) as parent:
        try:
            workers = [psutil.Process(int(parent.stderr.readline())) for _ in range(2)]
            send(parent.pid, number)
            eventually(lambda: all(map(has_ended, workers)))
            _, messages = parent.communicate(timeout=PATIENCE)
        finally:
            if parent.returncode is None:
                os.killpg(parent.pid, signal.SIGKILL)
    assert parent.returncode == (-number if number == signal.SIGKILL else 130)
    assert not messages.strip("0123456789\n")


@pytest.fixture
def cluster(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "_POLL_SECONDS", 0.05)
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster:
        yield cluster


def test_a_cluster_whose_workers_have_gone_says_so_until_one_joins(cluster, monkeypatch):
    monkeypatch.setattr(pools, "_REMINDER_SECONDS", 0.2)
    warnings = []

    def warning(text):
        warnings.append(text)
        if len(warnings) == 2:
            cluster.scale(1)

    monkeypatch.setattr(pools.log, "warning", warning)
    with opened_pool(None, cluster.scheduler_address) as pool:
        assert pool.submit(abs, -1)() == 1
        assert not warnings
        cluster.scale(0)
        eventually(lambda: not cluster.scheduler.workers and not cluster.workers)
        assert pool.submit(abs, -2)() == 2
    assert len(warnings) >= 2
    assert all("Every worker has left" in text for text in warnings)


@pytest.mark.long
def test_a_scheduler_that_has_gone_ends_the_work_with_a_message(cluster, monkeypatch):
    cluster.scale(0)
    eventually(lambda: not cluster.scheduler.workers and not cluster.workers)
    monkeypatch.setattr(pools.log, "info", lambda waiting: cluster.close())
    with opened_pool(None, cluster.scheduler_address) as pool:
        with pytest.raises(SpehsError, match="scheduler is gone"):
            pool.submit(abs, -1)()
        with pytest.raises(SpehsError, match="scheduler is gone"):
            pool.submit(abs, -1)()
