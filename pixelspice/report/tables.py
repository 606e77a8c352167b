"""A finished study as pandas tables, and its numbers as text."""

import math

import pandas as pd

from pixelspice.study.runner import Outcome
from pixelspice.study.schema import Limit


def results_table(outcome: Outcome) -> pd.DataFrame:
    """Conditions, then figures. The column `error` is there only if a point failed."""
    rows = [result.point | result.figures for result in outcome.points]
    table = pd.DataFrame(rows, columns=[*outcome.study.conditions, *outcome.figures])
    if outcome.failed_points:
        table["error"] = ["; ".join(result.errors) for result in outcome.points]
    return table


def limits_table(outcome: Outcome) -> pd.DataFrame:
    """`row` is the point's row in the results table. The margin is in the figure's unit."""
    rows = [(c.index, c.figure, c.value, c.limit.min, c.limit.max, c.margin, c.passed) for c in outcome.checks]
    table = pd.DataFrame(rows, columns=["row", "figure", "value", "min", "max", "margin", "passed"])
    return table.astype({"min": float, "max": float})


def figure_text(value: float) -> str:
    if math.isnan(value):
        return "failed"
    if 1e3 <= abs(value) < 1e7:
        return f"{value:.0f}"
    return f"{value:.1e}" if 0 < abs(value) < 1e-3 else f"{value:.4g}"


def limit_text(limit: Limit) -> str:
    if limit.min is not None and limit.max is not None:
        return f"{limit.min:g} to {limit.max:g}"
    return f"≥ {limit.min:g}" if limit.max is None else f"≤ {limit.max:g}"


def verdict(outcome: Outcome) -> str:
    broken, failed = sum(not check.passed for check in outcome.checks), len(outcome.failed_points)
    parts = [f"{failed} of {len(outcome.points)} points could not be simulated"] if failed else []
    if broken:
        parts.append(f"{broken} of {len(outcome.checks)} limit checks fail")
    if parts:
        return f"FAIL: {', and '.join(parts)}"
    if not outcome.checks:
        return "PASS: every point was simulated; no limit applies"
    return f"PASS: {len(outcome.checks)} of {len(outcome.checks)} limit checks hold"
