"""What the benches' own measurements and pictures share."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd

from pixelspice.study.experiment import Experiment

_Parameters = TypeVar("_Parameters")
_Result = TypeVar("_Result")
_Measurement = Callable[[Experiment], _Result]

_POINTS_KEPT = 8


def parameters_of(experiment: Experiment, holder: type[_Parameters]) -> _Parameters:
    """The bench's parameters at the experiment's point."""
    return known_parameters(experiment.values, holder)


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


def first_of_each(table: pd.DataFrame, *conditions: str) -> list[dict[str, Any]]:
    """For each value of the conditions, the first row of a results table whose simulations all succeeded."""
    whole = table[table.select_dtypes("number").notna().all(axis=1)]
    return [{str(name): value for name, value in row.items()} for row in whole.drop_duplicates(list(conditions)).to_dict("records")]


def known_parameters(values: Mapping[str, Any], holder: type[_Parameters]) -> _Parameters:
    """A bench's parameters from a row of results. Those that the row lacks are the defaults."""
    assert dataclasses.is_dataclass(holder)
    return holder(**{field.name: values[field.name] for field in dataclasses.fields(holder) if field.name in values})
