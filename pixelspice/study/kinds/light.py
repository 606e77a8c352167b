"""Measurements made by changing a bench's own light, and so through its whole charge path."""

from typing import Literal

from pydantic import Field

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Sampled
from pixelspice.yamlfile import Number


class Lit(Sampled):
    """`light` names the parameter that the light is proportional to. A response is a sample less its dark value."""

    light: str = "light"


class Response(Lit):
    dimensions = ("voltage", "electrons")
    kind: Literal["response"]
    gain: str | None = None


class Responsivity(Lit):
    dimensions = ("rate",)
    kind: Literal["responsivity"]
    gain: str
    exposure: Expression


class Afterimage(Lit):
    """The response `delay` later, which the bench keeps dark, as a part of the response at `at`."""

    dimensions = ("ratio",)
    kind: Literal["afterimage"]
    delay: Expression


class LitRange(Lit):
    """The bench's light must be in the linear range, since it gives the line that larger responses fall short of."""

    shortfall_pct: Number = Field(default=5.0, gt=0, lt=100)


class Saturation(LitRange):
    dimensions = ("voltage", "electrons")
    kind: Literal["saturation"]
    gain: str | None = None


class ResponseLinearity(LitRange):
    dimensions = ("ratio",)
    kind: Literal["response-linearity"]


class ChargeBalance(Lit):
    """The part of `electrons` that the nodes `node` (gone) and `left` do not account for, at `electrons_per_volt`."""

    dimensions = ("ratio",)
    kind: Literal["charge-balance"]
    left: str
    electrons: Expression
    electrons_per_volt: Expression = "1meg"
