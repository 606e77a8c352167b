"""Hold a study's figures against its limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pixelspice.study.point import PointResult
from pixelspice.study.schema import Limit
from pixelspice.study.study import Point, Study


@dataclass(frozen=True)
class Check:
    """One limit at one point. The margin is positive inside the limit, and NaN if the figure is missing."""

    figure: str
    limit: Limit
    index: int
    point: Point
    value: float

    @property
    def margin(self) -> float:
        return min(self._margins())[0]

    @property
    def margin_pct(self) -> float:
        """Of the nearer bound; NaN if that is zero."""
        margin, bound = min(self._margins())
        return 100 * margin / abs(bound) if bound else math.nan

    @property
    def passed(self) -> bool:
        return self.margin >= 0

    def _margins(self) -> list[tuple[float, float]]:
        sides = ((self.limit.min, 1), (self.limit.max, -1))
        return [(sign * (self.value - bound), bound) for bound, sign in sides if bound is not None]


def check_limits(study: Study, points: Sequence[PointResult]) -> list[Check]:
    return [
        Check(figure, limit, index, result.point, result.figures[figure])
        for figure, limits in study.file.limits.items()
        for limit in limits
        for index, result in enumerate(points)
        if study.matches(limit.where, result.point)
    ]
