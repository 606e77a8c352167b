"""Time things side by side."""

import statistics
import time
from collections.abc import Callable, Sequence


def seconds(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def median_seconds(function: Callable[[], object], repeats: int = 7) -> float:
    """After one call to warm up."""
    function()
    return statistics.median(seconds(function) for _ in range(repeats))


def in_turns(functions: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """Each one's median. Taking turns lets a drift in the machine's speed fall on all alike."""
    times = [[seconds(function) for function in functions] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]
