"""Periodic sources, made safe for a long run."""

import math
import re
from dataclasses import replace

from pixelspice.errors import InputError
from pixelspice.spice.cards import Card
from pixelspice.spice.deck import Deck
from pixelspice.units import to_number

MAX_TIME_POINTS = 1_000_000
_POINTS_PER_CORNER = 4
_REPEATING_PWL = re.compile(r"\bpwl ?\(([^()]*?)\)? ?\br=([^\s()]+)(?: td=([^\s()]+))?\)?")


def with_explicit_repeats(deck: Deck, until: float) -> Deck:
    """ngspice 39 sets no breakpoints in the repeats of a PWL source, and steps over short pulses there."""
    cards = tuple(_unrolled(card, until) if card.name[0] in "vi" else card for card in deck.cards)
    return deck if cards == deck.cards else replace(deck, cards=cards)


def _numbers(text: str) -> list[float] | None:
    values = [to_number(word, any_unit=True) for word in text.replace(",", " ").split()]
    return None if None in values else [value for value in values if value is not None]


def _unrolled(card: Card, until: float) -> Card:
    pulse = re.search(r"\bpulse ?\(([^()]*)\)", card.text)
    if pulse and (fields := _numbers(pulse[1])) and len(fields) == 7 and fields[6] > 0:
        _refuse_too_many(card, 4 * until / fields[6])
    match = _REPEATING_PWL.search(card.text)
    numbers = _numbers(f"{match[1]} {match[2]} {match[3] or 0}") if match else None
    if not match or not numbers or len(numbers) % 2:
        return card
    *points, start, delay = numbers
    corners = list(zip(points[::2], points[1::2], strict=True))
    repeated = [(time, value) for time, value in corners if time >= start]
    if len(repeated) < 2 or repeated[0][0] != start or (period := repeated[-1][0] - start) <= 0:
        return card
    _refuse_too_many(card, len(repeated) * until / period)
    if repeated[0][1] == repeated[-1][1]:
        del repeated[0]
    else:  # a sawtooth jumps back
        repeated[0] = (start + 1e-4 * (repeated[1][0] - start), repeated[0][1])
    for count in range(1, math.ceil((until - delay - start) / period - 1e-9)):
        corners += [(time + count * period, value) for time, value in repeated]
    unrolled = " ".join(f"{time + delay:.15g} {value!r}" for time, value in corners)
    return card.rewritten(f"{card.text[: match.start()]}pwl({unrolled}){card.text[match.end() :]}")


def _refuse_too_many(card: Card, corners: float) -> None:
    """A fast clock in a long run would reach the limit anyway, but only after minutes."""
    if corners * _POINTS_PER_CORNER > MAX_TIME_POINTS:
        cause = f"{corners:.3g} clock edges need more than {MAX_TIME_POINTS} time points, the limit"
        raise InputError(cause, card.origin)
