"""Measurements made by the noise engine."""

from typing import ClassVar, Literal

from pydantic import Field

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Measurement, Sampled
from pixelspice.yamlfile import Number


class Noise(Sampled):
    dimensions = ("voltage", "electrons")
    companions: ClassVar[dict[str, str]] = {
        "stderr": "The standard error of Monte Carlo's figure.",
        "analytic": "The same figure by the analytic method.",
        "linear": "What the linearized circuit makes of Monte Carlo's own draws.",
    }
    kind: Literal["noise"]
    gain: str | None = None
    part: Literal["all", "white", "flicker"] = "all"
    method: Literal["analytic", "monte-carlo"] | None = None
    runs: Expression | None = None
    seed: Expression | None = None
    flicker_cutoff_hz: Expression = "1"
    tolerance: Number = Field(default=0.005, ge=1e-4, le=0.1)
    trace_from: Expression | None = None


class StationaryNoise(Measurement):
    dimensions = ("voltage", "electrons")
    kind: Literal["stationary-noise"]
    node: str
    lowest_hz: Expression = "1"
    highest_hz: Expression = "100g"
    gain: str | None = None


class Memory(Measurement):
    dimensions = ("ratio",)
    kind: Literal["memory"]
    node: str
    at: Expression
    gain: str
