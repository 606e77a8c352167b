"""Figures that follow from other figures."""

from typing import Literal

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Measurement


class Capacitance(Measurement):
    dimensions = ("capacitance",)
    kind: Literal["capacitance"]
    gain: str


class Ktc(Measurement):
    dimensions = ("electrons",)
    basis = "formula"
    kind: Literal["ktc"]
    gain: str


class Formula(Measurement):
    dimensions = ()
    basis = "formula"
    kind: Literal["formula"]
    value: Expression
