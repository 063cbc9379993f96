"""Commits every few seconds, as a commit costs about as much as writing a small run."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

import duckdb

from spehs.store.runfile import Connection

_SECONDS_A_COMMIT = 2.0


class Commits:
    """Holds a transaction open. A fault between two steps still commits the steps before it."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._whole = connection, True

    def __enter__(self) -> Self:
        self._begin()
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self._whole and (error is None or isinstance(error, Exception)):
            self._connection.commit()
        else:
            with suppress(duckdb.Error):
                self._connection.rollback()

    @contextmanager
    def together(self) -> Iterator[None]:
        """A step, which is stored whole or not at all."""
        self._whole = False
        yield
        if time.monotonic() - self._began >= _SECONDS_A_COMMIT:
            self._connection.commit()
            self._begin()
        self._whole = True

    def _begin(self) -> None:
        self._connection.begin()
        self._began = time.monotonic()
