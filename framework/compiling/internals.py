"""The private parts of numba that we use, and what is lost without each.

They only buy speed, and any release may change them. So each group of them has a plain way round
it. Looking them up compiles nothing.
"""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any

import numba

# The oldest and the newest release that we vouch for. Raise the second when the tests pass on it.
_KNOWN_RELEASES = (0, 61, 0), (0, 68, 1)
_LONGEST_CAUSE = 120  # characters


class Shortcut:
    """Private names that are of use only together. `shortcut[name]` gives one by its last word."""

    def __init__(self, loss: str, names: dict[str, str]) -> None:
        """`loss` says what is slower without them. `names` lists them under their owners."""
        self.is_usable = True
        self._loss, self._has_warned = loss, False
        self._found: dict[str, Any] = {}
        with self.or_give_up():
            for path, listed in names.items():
                owner = resolve_name(f"numba.core.{path}")
                self._found |= {name: getattr(owner, name) for name in listed.split()}

    def __getitem__(self, name: str) -> Any:
        return self._found[name]

    @contextmanager
    def or_give_up(self) -> Iterator[None]:
        """An error in this block is only warned of, and makes the shortcut unusable."""
        try:
            yield
        except Exception as error:
            self.is_usable = False
            self.warn(error)

    def warn(self, error: Exception) -> None:
        """Say what is lost, the first time only."""
        if not self._has_warned:
            self._has_warned = True
            logging.getLogger("critnode").warning("%s, so %s", describe_change(error), self._loss)


def describe_change(error: Exception) -> str:
    """For the user: the release of numba, and the error that one of its private parts gave."""
    cause = f"{type(error).__name__}: {error}".splitlines()[0][:_LONGEST_CAUSE]
    return f"numba {numba.__version__} has changed a part that critnode uses ({cause})"


def is_known_release() -> bool:
    """Whether the private names that exist can be trusted to work as we expect."""
    release = tuple(map(int, re.findall(r"\d+", numba.__version__)[:3]))
    return _KNOWN_RELEASES[0] <= release <= _KNOWN_RELEASES[1]


# Also a dispatcher's `_cache`, a code generator's `magic_tuple` and a library's
# `has_dynamic_globals`. Only instances are asked for these.
DISK_CACHE = Shortcut(
    "kernels are not kept on disk, and each process takes the time to compile them again",
    {
        "caching:": "NullCache",
        "compiler:CompileResult": "_rebuild _reduce",
        "runtime:rtsys": "initialize",
        "serialize:": "dumps",
    },
)
EVENTS = Shortcut(
    "compiling is not announced, and that of your own functions counts against the time limit",
    {"event:": "Listener register"},
)
SPANS = Shortcut(
    "kernels take plain arrays and count references, which is slower to compile and to run",
    {
        "callconv:CPUCallConv": "return_user_exc",
        "cgutils:": "do_boundscheck is_neg_int make_anonymous_struct voidptr_t",
        "cgutils:_StructProxy": "_getvalue",
        "cpu:CPUContext": "call_conv enable_boundscheck get_constant get_data_type "
        "get_dummy_value make_array pack_value populate_array unpack_value",
        "typing.templates:": "AbstractTemplate infer_global",
    },
)
OPTIONS = Shortcut(
    "kernels go without an option of the compiler, and are slower to compile or to run",
    {"cpu:": "CPUTargetOptions"},
)
_known_options: set[str] = set()
for _option in ("_nrt", "forceinline", "no_cfunc_wrapper") if OPTIONS.is_usable else ():
    with OPTIONS.or_give_up():
        getattr(OPTIONS["CPUTargetOptions"], _option)
        _known_options.add(_option)

# For a user's move. Calling it also takes `call_conv` and `fndesc`, which have no way round them.
CompileError: type[Exception] = Exception
with suppress(Exception):
    CompileError = resolve_name("numba.core.errors:NumbaError")


def usable_options(**options: bool) -> dict[str, bool]:
    """Those of these private options of the compiler that may be given.

    `_nrt` goes with the spans: a function may return a span uncounted, but not an array.
    """
    usable = _known_options if SPANS.is_usable else _known_options - {"_nrt"}
    return {name: value for name, value in options.items() if name in usable}
