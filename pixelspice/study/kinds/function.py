"""A measurement written in Python, for a figure that needs a search or compares several runs."""

from typing import Literal

from pydantic import Field

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds.base import Measurement


class Function(Measurement):
    """`function` is `module:function`. It gets the experiment and `arguments`, and gives the figure in its own unit."""

    dimensions = ()
    kind: Literal["function"]
    function: str
    arguments: list[Expression] = Field(default=[])
