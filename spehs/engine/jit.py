"""Compiles functions with numba, and caches them outside the install."""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from spehs import __version__
from spehs.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def jit(function: Function) -> Function:
    """A compiled function that Python may call. Its machine code is cached."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(Path(function.__code__.co_filename).parent))
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = usual


def inner(function: Function) -> Function:
    """A compiled function that only compiled functions call. It is cached with its callers."""
    return cast(Function, numba.njit(**_INNER, _nrt=True)(function))


def lean(function: Function) -> Function:
    """An `inner` function that neither makes nor returns an array, and so counts no references."""
    return cast(Function, numba.njit(**_INNER, _nrt=False)(function))


def inline(function: Function) -> Function:
    """A `lean` function that is copied into its callers, as passing it many arrays would cost."""
    return cast(Function, numba.njit(**_INNER, _nrt=False, forceinline=True)(function))


def formula(function: Function) -> Function:
    """A function that stays plain numpy in Python, and that compiled code may call too."""
    return cast(Function, register_jitable(error_model="numpy")(function))


@cache
def _cache_folder(package: Path) -> Path:
    """numba misses a change to a callee or a constant in another file, so those name the folder."""
    engine = Path(__file__).parent
    near = [*package.glob("*.py"), *engine.glob("*.py")]
    sources = {path for path in near if b"engine.jit" in path.read_bytes()}
    for path in list(sources):
        for name in re.findall(r"from spehs\.([\w.]+) import", path.read_text(encoding="utf-8")):
            sources.add(engine.parent.joinpath(*name.split(".")).with_suffix(".py"))
    texts = [path.read_bytes() for path in sorted({*sources, engine / "codes.py"}) if path.exists()]
    return cache_folder() / f"{__version__}-{hashlib.sha256(b''.join(texts)).hexdigest()[:16]}"


class _Announcer(event.Listener):
    """Explains the wait, once."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("spehs."):
            self.said = True
            logging.getLogger("spehs").info("Compiling. Later runs start from the cached code.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
