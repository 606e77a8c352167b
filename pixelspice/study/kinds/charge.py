"""Measurements made by injecting electrons."""

from typing import Literal

from pydantic import Field

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Sampled
from pixelspice.yamlfile import Number


class Injected(Sampled):
    """Electrons are put on `inject_node` from `inject_at`, and the response is read at `node`."""

    inject_node: str | None = None
    inject_at: Expression
    inject_for: Expression | None = None


class ConversionGain(Injected):
    dimensions = ("gain",)
    kind: Literal["conversion-gain"]
    electrons: Expression = "200"


class Range(Injected):
    shortfall_pct: Number = Field(default=5.0, gt=0, lt=100)


class FullWell(Range):
    dimensions = ("electrons",)
    kind: Literal["full-well"]


class Linearity(Range):
    dimensions = ("ratio",)
    kind: Literal["linearity"]


class Lag(Injected):
    dimensions = ("ratio",)
    kind: Literal["lag"]
    period: Expression
    signal_e: Expression
    dark_e: Expression = "0"
    direction: Literal["bright-to-dark", "dark-to-bright"] = "bright-to-dark"
    levels_e: list[Expression] = Field(default=[], max_length=50)
