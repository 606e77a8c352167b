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


class Counted(Lit):
    """`node` and the nodes in `also` count electrons, of which the light generates `electrons`.

    The counts are taken against a run with `reference` times the light, which cancels what the light did not cause.
    """

    dimensions = ("ratio",)
    also: list[str] = Field(default=[])
    electrons: Expression
    electrons_per_volt: Expression = "1meg"
    reference: Number = Field(default=0.0, ge=0, lt=1)


class ChargeShare(Counted):
    kind: Literal["charge-share"]


class ChargeBalance(Counted):
    """The part of the electrons that is missing, or too many."""

    kind: Literal["charge-balance"]
