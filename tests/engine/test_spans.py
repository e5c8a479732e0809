"""Spans, as a kernel that checks its indices sees them."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from numba import njit

from critnode.engine.heap import new_heap, spare_heap
from critnode.engine.spans import typed_once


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


def test_a_twin_shares_its_arrays_and_the_compiled_kernel():
    heap = new_heap(3)
    heap.key[:] = 1, 2, 3
    copy_key(heap, 2, 0)
    copy_key(twin := typed_once(heap), 1, 2)
    assert heap.key.tolist() == [3, 2, 2]
    assert twin.key is heap.key
    assert len(copy_key.signatures) == 1


def test_a_spare_heap_is_empty_and_belongs_to_one_thread():
    used = spare_heap(5)
    used.length[0], used.position[2] = 1, 0
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(spare_heap, 5).result() is not used
    for size in 5, 6:
        heap = spare_heap(size)
        assert (heap.length[0], heap.position[:size].tolist()) == (0, [-1] * size)
