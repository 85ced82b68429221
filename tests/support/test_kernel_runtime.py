"""The heap, pinned tables, arenas, and what the lean compiler must leave as it is."""

import gc
import pickle
import subprocess
import sys
from typing import Any, NamedTuple

import numpy as np
import pytest

from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.heap import ZERO, new_heap, pop, push
from ftoracle.paths.runtime.jit import helper, kernel, unchecked
from ftoracle.paths.runtime.pinning import Pinned
from ftoracle.support.arrays import Arena


class Nested(NamedTuple):
    pair: Any
    scale: float
    flag: bool
    index: int


@kernel
def heap_sort(heap, keys, items):
    size = ZERO
    for i in range(len(keys)):
        size = push(heap, size, keys[i], items[i])
    for i in range(len(keys)):
        keys[i], items[i] = heap.keys[0], heap.items[0]
        size = pop(heap, size)


@helper
def element(array, index):
    return array[index]


@kernel
def read_nested(tables):
    small, large = tables.pair
    return element(small, tables.index) * tables.scale + tables.flag + len(large)


def test_the_heap_sorts_by_key_and_then_item():
    rng = np.random.default_rng(0)
    keys = rng.choice([0.0, -0.0, 5e-324, 0.1, 1, 1e300, np.inf], 200)
    items = rng.choice([0, 1, 2**32, 2**62], 200)
    expected = sorted(zip(keys.tolist(), items.tolist(), strict=True))
    heap_sort(new_heap(200), keys, items)
    assert list(zip(keys.tolist(), items.tolist(), strict=True)) == expected


def test_pinned_tables_outlive_their_maker_and_a_negative_index_counts_from_the_end():
    pinned = Pinned(Nested((np.array([3, 4, 5], np.int16), np.zeros(100)), 0.5, True, -1))
    gc.collect()
    compiled = unchecked(read_nested, (pinned,))
    assert compiled(pinned) == compiled(pickle.loads(pickle.dumps(pinned))) == 103.5
    assert gc.isenabled()


def test_an_array_with_gaps_cannot_be_pinned():
    with pytest.raises(TypeError, match="flat arrays"):
        Pinned(Nested(np.zeros(4)[::2], 1.0, True, 0))


def test_the_arrays_of_an_arena_do_not_overlap():
    arena, sizes = Arena(), [0, 7, 40_000, 1, 0, 300_000, 33, 5_000]
    arrays = [arena.take(size, np.int32) for size in sizes]
    for number, array in enumerate(arrays):
        array[:] = number
    assert [array.tolist() for array in arrays] == [[i] * size for i, size in enumerate(sizes)]


@bundle
class Grids(NamedTuple):
    given: Any
    out: Any


@helper
def mirror(grids, row, column):
    grids.out[row, column] = grids.given[-1 - row, -1 - column]


@kernel
def turn_around(grids):
    for row in range(grids.out.shape[0]):
        for column in range(grids.out.shape[1]):
            mirror(grids, np.uint8(row), np.int16(column))


@pytest.mark.parametrize("layout", [np.ascontiguousarray, np.asfortranarray, lambda a: a[:, ::2]])
def test_indices_of_any_type_find_their_element_in_any_layout(layout):
    given = layout(np.arange(600, dtype=np.int32).reshape(200, 3))
    out = np.zeros(given.shape, np.float32)
    turn_around(Grids(given, out))
    assert out.tolist() == given[::-1, ::-1].tolist()


def test_the_first_kernel_of_a_process_may_use_min_and_max():
    script = """if True:
        import math
        from ftoracle.paths.runtime.jit import kernel
        print(kernel(lambda a, b: (min(a, b, 2), max(a, b, math.nan)))(3, 2.5))
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "(2.0, 3.0)\n"
