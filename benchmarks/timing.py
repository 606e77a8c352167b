"""Time things side by side."""

import statistics
import time
from collections.abc import Callable


def seconds(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def median_seconds(function: Callable[[], object], repeats: int = 7) -> float:
    """After one call to warm up."""
    function()
    return statistics.median(seconds(function) for _ in range(repeats))
