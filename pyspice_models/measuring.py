"""What the benches' own measurements share."""

import dataclasses
import functools
from collections.abc import Callable
from typing import TypeVar

from pixelspice.study.experiment import Experiment

_Parameters = TypeVar("_Parameters")
_Result = TypeVar("_Result")
_Measurement = Callable[[Experiment], _Result]

_POINTS_KEPT = 8


def parameters_of(experiment: Experiment, holder: type[_Parameters]) -> _Parameters:
    """The bench's parameters at the experiment's point."""
    assert dataclasses.is_dataclass(holder)
    return holder(**{field.name: experiment.values[field.name] for field in dataclasses.fields(holder)})


def independent_of(*names: str) -> Callable[[_Measurement[_Result]], _Measurement[_Result]]:
    """Points that have the same deck, and differ only in those parameters, share one result and its warnings."""

    def decorate(measure: _Measurement[_Result]) -> _Measurement[_Result]:
        kept: dict[object, tuple[_Result, list[str]]] = {}

        @functools.wraps(measure)
        def shared(experiment: Experiment) -> _Result:
            values = sorted(item for item in experiment.values.items() if item[0] not in names)
            noise = experiment.noise
            key = tuple(experiment.deck.lines()), tuple(values), noise.method, noise.runs, noise.seed
            if key not in kept:
                if len(kept) == _POINTS_KEPT:
                    del kept[next(iter(kept))]
                kept[key] = measure(experiment), list(experiment.warnings)
            result, warnings = kept[key]
            experiment.warnings += [warning for warning in warnings if warning not in experiment.warnings]
            return result

        return shared

    return decorate
