import gc
import json
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from mudline.configs.sweep import Range
from mudline.reports.model import Labelled
from mudline.tasks.engine.codec import Packed, pack, unpack
from mudline.tasks.engine.keys import content_digest

leaves = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text() | st.binary()
values = st.recursive(
    leaves,
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
    max_leaves=12,
)


def round_trip(value):
    packed = pack(value)
    return unpack(Packed(json.loads(json.dumps(packed.tree)), packed.arrays))


@given(values)
def test_plain_values_come_back_with_their_types(value):
    assert repr(round_trip(value)) == repr(value)


@given(values, values)
def test_different_values_have_different_digests(one, other):
    assert (content_digest(pack(one)) == content_digest(pack(other))) == (repr(one) == repr(other))


@given(
    arrays.arrays(
        st.sampled_from(["f8", "f4", "i2", "?", "c16", "M8[s]", "U5"]),
        arrays.array_shapes(min_dims=0, min_side=0, max_side=12),
    )
)
def test_arrays_come_back_bit_for_bit(array):
    for layout in (array, array.T):
        found = round_trip(layout)
        assert (found.dtype, found.shape, found.tobytes()) == (layout.dtype, layout.shape, layout.tobytes())


def test_blocks_and_dataclasses_come_back():
    value = Labelled(("depth",), Range.model_validate({"from": 1, "to": 2, "step": 0.5}), "m")
    assert round_trip(value) == value


def test_the_shape_of_an_array_is_part_of_its_content():
    array = np.arange(600.0)
    assert content_digest(pack(array.reshape(2, 300))) != content_digest(pack(array.reshape(300, 2)))


@pytest.mark.parametrize("name", ["subprocess:Popen", "mudline.tasks.engine.store:Path"])
def test_an_entry_cannot_name_a_foreign_class(name):
    with pytest.raises(TypeError, match="not one of Mudline's"):
        unpack(Packed({"dataclass": name, "fields": {}}, []))


def test_arrays_are_freed_without_the_garbage_collector():
    array = np.zeros(1000)
    alive = weakref.ref(array)
    gc.disable()
    try:
        unpack(pack([array]))
        del array
        assert alive() is None
    finally:
        gc.enable()
