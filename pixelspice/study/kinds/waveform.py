"""Measurements read off the deck's own transient."""

from typing import Literal

from pixelspice.measure.waveform import Edge, Statistic
from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Measurement, Sampled


class Voltage(Sampled):
    dimensions = ("voltage", "electrons")
    kind: Literal["voltage"]
    gain: str | None = None


class Window(Measurement):
    dimensions = ("voltage", "electrons")
    kind: Literal["window"]
    node: str
    statistic: Statistic
    start: Expression = "0"
    stop: Expression | None = None
    gain: str | None = None


class Crossing(Measurement):
    dimensions = ("time",)
    kind: Literal["crossing"]
    node: str
    level: Expression
    edge: Edge = "either"
    start: Expression = "0"
