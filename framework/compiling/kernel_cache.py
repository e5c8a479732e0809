"""Compiled kernels on disk. Whatever is wrong there costs a compilation, and nothing else.

numba's own cache misses a change to a callee or a constant, trusts an index that writers share
without a lock, and lets the disk's errors through.
"""

import hashlib
import logging
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba import types

from .internals import DISK_CACHE, usable_options
from .pruning import prune_beside
from .release import source_digest

PACKAGE = __name__.partition(".")[0] + "."
_SETTINGS = "BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE"
_SEAL_BYTES = 32
_NullCache: Any = DISK_CACHE["NullCache"] if DISK_CACHE.is_usable else object


class KernelCache(_NullCache):  # type: ignore[misc]
    """A file for each signature and processor, written at one stroke and sealed by a checksum."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        home = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("critnode")
        self._folder = Path(home, "kernels", source_digest()).absolute()
        self._options = usable_options(_nrt=True, forceinline=True, no_cfunc_wrapper=True)

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def load_overload(self, *arguments: Any, **options: Any) -> Any:
        """For numba: the kernel for a signature and a context, or None."""
        return _or_nothing(self._load, *arguments, **options)

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        """For numba: keep the kernel that was compiled for a signature."""
        _or_nothing(self._save, *arguments, **options)

    def _load(self, signature: Any, context: Any) -> Any:
        if has_outside_class(signature):
            return None
        file = self._file(signature, context)
        prune_beside(self._folder)
        try:
            content = file.read_bytes()
        except OSError:
            return None
        if content[:_SEAL_BYTES] != _seal(file, content[_SEAL_BYTES:]):
            return None
        DISK_CACHE["initialize"](context)  # a whole refresh would import the compiler's library
        return DISK_CACHE["_rebuild"](context, *pickle.loads(content[_SEAL_BYTES:]))

    def _save(self, signature: Any, compiled: Any) -> None:
        if has_outside_class(signature):
            return
        file = self._file(signature, compiled.target_context)
        unfinished = file.with_suffix(f".{secrets.token_hex(6)}")
        try:
            is_edited = source_digest.__wrapped__() != source_digest()  # since this process began
            if is_edited or compiled.library.has_dynamic_globals:
                return
            code = DISK_CACHE["dumps"](compiled._reduce())
            self._folder.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(_seal(file, code) + code)
            unfinished.replace(file)
        except OSError as error:
            _warn_once(self._folder, error.strerror)
            with suppress(OSError):
                unfinished.unlink()

    def _file(self, signature: Any, context: Any) -> Path:
        versions = numba.__version__, llvmlite.__version__, np.__version__, sys.version
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        key = repr([signature, context.codegen().magic_tuple(), versions, settings, self._options])
        return self._folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.kernel"


def _or_nothing(step: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
    """Other kernels may yet load, so the cache is not given up."""
    try:
        return step(*arguments, **options)
    except Exception as error:
        DISK_CACHE.warn(error)
        return None


def has_outside_class(signature: Any) -> bool:
    """Whether a type, at any depth, comes from a class whose edits `source_digest` cannot see."""
    waiting, seen = [getattr(signature, "args", signature)], set()
    while waiting:
        item = waiting.pop()
        if isinstance(item, tuple | list):
            waiting += item
        elif isinstance(item, types.Type) and id(item) not in seen:
            seen.add(id(item))
            if _is_outside(item):
                return True
            waiting += vars(item).values()
    return False


def _is_outside(kind: Any) -> bool:
    fields = vars(kind)
    if "class_type" in fields:  # a jitclass, and critnode has none
        return True
    if "instance_class" in fields:  # a named tuple or an enum
        return not fields["instance_class"].__module__.startswith(PACKAGE)
    return not type(kind).__module__.startswith(("numba.", PACKAGE))


def _seal(file: Path, code: bytes) -> bytes:
    return hashlib.sha256(file.name.encode() + code).digest()


@cache
def _warn_once(folder: Path, cause: str | None) -> None:
    logging.getLogger("critnode").warning(
        "cannot keep kernels in %s (%s), so the next run compiles them again; "
        "NUMBA_CACHE_DIR names another folder",
        folder,
        cause,
    )
