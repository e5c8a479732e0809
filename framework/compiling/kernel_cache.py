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
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from .release import source_digest

_SETTINGS = "BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE"
_SEAL_BYTES = 32


class KernelCache(NullCache):  # type: ignore[misc]
    """A file for each signature and processor, written at one stroke and sealed by a checksum."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        home = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("critnode")
        self._folder = Path(home, "kernels", source_digest()).absolute()

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def load_overload(self, signature: Any, context: Any) -> Any:
        file = self._file(signature, context)
        with suppress(Exception):
            content = file.read_bytes()
            if content[:_SEAL_BYTES] == _seal(file, content[_SEAL_BYTES:]):
                rtsys.initialize(context)  # a whole refresh would import the compiler's library
                return CompileResult._rebuild(context, *pickle.loads(content[_SEAL_BYTES:]))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        file = self._file(signature, compiled.target_context)
        unfinished = file.with_suffix(f".{secrets.token_hex(6)}")
        try:
            is_edited = source_digest.__wrapped__() != source_digest()  # since this process began
            if is_edited or compiled.library.has_dynamic_globals:
                return
            code = dumps(compiled._reduce())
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
        key = repr([signature, context.codegen().magic_tuple(), versions, settings])
        return self._folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.kernel"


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
