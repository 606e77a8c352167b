"""Stability of a feedback loop, at the deck's operating point."""

from typing import Literal

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Measurement


class Loop(Measurement):
    """`probe` is a 0 V source in the loop, at the deck's top level. The signal enters it at its minus node."""

    dimensions = ()
    kind: Literal["loop"]
    probe: str
    figure: Literal["gain-db", "phase-margin-deg", "crossover-mhz"]
    lowest_hz: Expression = "100"
    highest_hz: Expression = "10g"
