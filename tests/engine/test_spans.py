"""Spans, as a kernel that checks its indices sees them."""

import pytest
from numba import njit

from critnode.engine.heap import new_heap


@njit(boundscheck=True)
def copy_key(heap, source, target):
    heap.key[target] = heap.key[source]


def test_an_index_outside_a_span_is_an_error():
    heap = new_heap(3)
    heap.key[:] = 1, 2, 3
    copy_key(heap, 2, 0)
    for source, target in (3, 0), (0, 3), (-1, 0), (0, -1):
        with pytest.raises(IndexError):
            copy_key(heap, source, target)
    assert heap.key.tolist() == [3, 2, 3]
