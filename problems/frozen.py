"""Attributes that are set once. Kernels trust them to fit each other, and check no index."""

from typing import TYPE_CHECKING, Any

import numpy as np


class Frozen:
    """What `_freeze` has set cannot be replaced, except an array by one of the same length."""

    _frozen: frozenset[str] = frozenset()

    def _freeze(self, **attributes: Any) -> None:
        """Set attributes, anew if need be. The caller vouches that they fit the others."""
        self._frozen = self._frozen.union(attributes)
        for name, value in attributes.items():  # a view cannot be resized in place
            vars(self)[name] = value.view() if isinstance(value, np.ndarray) else value

    if not TYPE_CHECKING:  # or mypy would let any attribute be set

        def __setattr__(self, name: str, value: Any) -> None:
            if name not in self._frozen:
                super().__setattr__(name, value)
            elif isinstance(old := vars(self)[name], np.ndarray) and np.shape(value) == old.shape:
                self._freeze(**{name: np.array(value, old.dtype)})
            elif not np.array_equal(value, old):
                kind = type(self).__name__
                raise AttributeError(f"the {name} of a {kind} cannot be changed; make a new {kind}")
