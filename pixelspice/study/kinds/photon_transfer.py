"""Photon transfer, in EMVA 1288's terms. One measurement makes the sweep, and the others read it."""

from typing import Annotated, Literal

from pydantic import Field

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Measurement, Sampled
from pixelspice.yamlfile import OneOrMore


class SystemGain(Sampled):
    """Each `inject_node` gets its own light, with shot noise, from `inject_at` for `inject_for`."""

    dimensions = ("gain",)
    kind: Literal["emva-gain"]
    inject_node: Annotated[list[str], OneOrMore, Field(min_length=1)]
    inject_at: Expression
    inject_for: Expression
    steps: int = Field(default=10, ge=6, le=200)
    up_to_e: Expression | None = None


class FromSweep(Measurement):
    """`gain` names the `emva-gain` measurement."""

    gain: str


class SmallSignalGain(FromSweep):
    dimensions = ("gain",)
    kind: Literal["emva-small-signal-gain"]


class DarkNoise(FromSweep):
    dimensions = ("electrons",)
    kind: Literal["emva-dark-noise"]


class SaturationCapacity(FromSweep):
    dimensions = ("electrons",)
    kind: Literal["emva-saturation"]


class MaxSnr(FromSweep):
    dimensions = ("level",)
    kind: Literal["emva-snr"]


class DynamicRange(FromSweep):
    dimensions = ("level",)
    kind: Literal["emva-dynamic-range"]


class LinearityError(FromSweep):
    dimensions = ("ratio",)
    kind: Literal["emva-linearity"]
