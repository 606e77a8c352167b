import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyspice_models.charge_amplifier.selection import EVERY_LINE, Decoder, Word, select, words_for

TABLE_2 = [
    ("dd.ddd1", "11.1110", {2 * n + 1 for n in range(32)}),
    ("dd.ddd0", "11.1110", {2 * n for n in range(32)}),
    ("dd.dddd", "11.1111", set(range(64))),
    ("00.00dd", "00.0011", {0, 1, 2, 3}),
    ("dd.dd00", "11.1100", {4 * n for n in range(16)}),
    ("dd.dd11", "11.1100", {4 * n + 3 for n in range(16)}),
    # The paper lists this set, but misprints its formula with m = 0, 1.
    ("dd.dd1d", "11.1101", {4 * n + m for n in range(16) for m in (2, 3)}),
    ("d0.1001", "10.0000", {9, 41}),
]
any_set = st.frozensets(st.integers(0, 63), min_size=1)


@pytest.mark.parametrize("either", "01")
@pytest.mark.parametrize(("address", "mask", "lines"), TABLE_2)
def test_table_2(address, mask, lines, either):
    word = Word(int(address.replace(".", "").replace("d", either), 2), int(mask.replace(".", ""), 2))
    assert Decoder().clock(word) == lines
    assert len(words_for(lines)) == 1


def test_method_a_cannot_reach_one_and_two():
    reached = {Word(address, mask).lines for address in range(64) for mask in range(64)}
    assert len(reached) == 3**6
    assert {frozenset({0, 1}), frozenset({2, 3})} <= reached
    assert frozenset({1, 2}) not in reached


@settings(derandomize=True, deadline=None, database=None)
@given(any_set, any_set, st.booleans())
def test_method_b_reaches_any_set_and_stays_off_until_then(rows, columns, invert):
    rows = (EVERY_LINE - rows or rows) if invert else rows
    *building, enabled = select(words_for(rows), words_for(columns))
    assert enabled == (rows, columns)
    assert not any(one or other for one, other in building)
    assert len(building) < max(len(rows), len(columns))


def test_the_latches_clear_without_accumulation_and_all_overrides_them():
    decoder = Decoder()
    decoder.clock(Word(5))
    assert decoder.clock(Word(6), accumulate=True) == {5, 6}
    assert decoder.clock(Word(7)) == {7}
    assert decoder.clock(Word(7), select_all=True) == EVERY_LINE


@pytest.mark.parametrize("make", [lambda: Word(64), lambda: Word(0, -1), lambda: words_for([3, 64])])
def test_lines_outside_the_array_are_refused(make):
    with pytest.raises(ValueError, match=r"six bits|lines 0 to 63"):
        make()
