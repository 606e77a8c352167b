"""The function that makes a measurement is chosen by the class of its definition."""

from collections.abc import Callable
from typing import Any, TypeVar, get_type_hints

from pixelspice.study.details import Measured
from pixelspice.study.experiment import Experiment

Measurer = Callable[[Experiment, Any], Measured]
_Function = TypeVar("_Function", bound=Measurer)

MEASURERS: dict[type, Measurer] = {}


def measurer(function: _Function) -> _Function:
    """Marks the function for the kind that its argument `spec` is annotated with."""
    MEASURERS[get_type_hints(function)["spec"]] = function
    return function
