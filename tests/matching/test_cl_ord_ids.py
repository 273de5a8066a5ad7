from hypothesis import given, settings
from hypothesis import strategies as st

from matching import cl_ord_ids
from matching.cl_ord_ids import PackedIds

# Digits, so that an ID can look like a number or like a part of another ID.
NAMES = st.text("12-\x02é", min_size=1, max_size=3)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.tuples(NAMES, st.integers(-22, 22))), st.lists(NAMES))
def test_it_answers_as_a_dict_does_even_with_everything_in_one_bucket(entries, others):
    buckets, cl_ord_ids._BUCKETS = cl_ord_ids._BUCKETS, 1
    try:
        packed, plain = PackedIds(dict(entries[:3])), dict(entries)
        for name, number in entries[3:]:
            packed[name] = number
        for name in (*plain, *others):
            assert (name in packed, packed.get(name, 99)) == (name in plain, plain.get(name, 99))
    finally:
        cl_ord_ids._BUCKETS = buckets
