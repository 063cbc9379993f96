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

from spehs.cache import cache_folder
from spehs.numerics.unsigned_indices import Compiler
from spehs.version import __version__

Function = TypeVar("Function", bound=Callable[..., Any])
_ROOT = Path(__file__).parents[__name__.count(".")]
_IMPORT = re.compile(r"^(?:from|import) (spehs[\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)
_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_KERNEL = _INNER | {"_nrt": False, "pipeline_class": Compiler}


def jit(function: Function) -> Function:
    """A compiled function that Python may call. It is cached, and lets other threads run."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = usual


def inner(function: Function) -> Function:
    """A compiled function that only compiled functions call. It is cached with its callers."""
    return cast(Function, numba.njit(**_INNER, _nrt=True)(function))


def njit_no_refcount(function: Function) -> Function:
    """An `inner` function that neither makes nor returns an array, and so counts no references.

    It must not compute a negative index into an array: that would not count from the end.
    """
    return cast(Function, numba.njit(**_KERNEL)(function))


def inline(function: Function) -> Function:
    """As `njit_no_refcount`, but copied into its callers, since passing many arrays is slow."""
    return cast(Function, numba.njit(**_KERNEL, forceinline=True)(function))


def formula(function: Function) -> Function:
    """A function that stays plain numpy in Python, and that compiled code may call too."""
    return cast(Function, register_jitable(error_model="numpy")(function))


def sources_of(module: str) -> set[Path]:
    """The file of a module, and of every module of spehs that it imports, directly or not."""
    found: set[Path] = set()
    waiting = [module]
    while waiting:
        stem = _ROOT.joinpath(*waiting.pop().split("."))
        for path in {stem.with_suffix(".py"), stem / "__init__.py"} - found:
            if path.is_file():
                found.add(path)
                waiting += _imports(path)
    return found


@cache
def _imports(path: Path) -> list[str]:
    """The modules from which a file takes anything of spehs at its top level."""
    modules = []
    for module, members in _IMPORT.findall(path.read_text(encoding="utf-8")):
        for member in re.findall(r"\w+", members) or [""]:
            inner = _ROOT.joinpath(*module.split("."), member)
            is_module = member and (inner.is_dir() or inner.with_suffix(".py").is_file())
            modules.append(f"{module}.{member}" if is_module else module)
    return modules


@cache
def _cache_folder(module: str) -> Path:
    """A folder named by a hash of `sources_of`, as numba misses changes in imported files."""
    texts = [path.read_bytes() for path in sorted(sources_of(module))]
    return cache_folder() / f"{__version__}-{hashlib.sha256(b''.join(texts)).hexdigest()[:16]}"


class _Announcer(event.Listener):
    """Tells the user, once, that the wait is for compilation."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("spehs."):
            self.said = True
            logging.getLogger("spehs").info("Compiling. Later runs start from the cached code.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
