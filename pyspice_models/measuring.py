"""What the benches' own measurements and pictures share."""

import dataclasses
import functools
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from pixelspice.study.details import Measured, Shares
from pixelspice.study.experiment import Experiment
from pixelspice.study.kinds.noise import Noise
from pixelspice.study.measurers import measure

if TYPE_CHECKING:
    import pandas as pd

_Parameters = TypeVar("_Parameters")
_Result = TypeVar("_Result")
_Measurement = Callable[[Experiment], _Result]

_POINTS_KEPT = 8


def parameters_of(experiment: Experiment, holder: type[_Parameters]) -> _Parameters:
    """The bench's parameters at the experiment's point."""
    return known_parameters(experiment.values, holder)


def noise_in_electrons(experiment: Experiment, node: str, at: float, volts_per_electron: float) -> Measured:
    """With its shares by device, and by the bench's top-level cells, since a chain has too many devices to chart."""
    found = measure(experiment, Noise(kind="noise", node=node, at=repr(at)))
    details = found.details[:1]
    if details and isinstance(details[0], Shares):
        cells: dict[str, float] = defaultdict(float)
        for device, share in details[0].parts.items():
            cells[device.split(".")[0]] += share
        details.append(Shares("Noise by cell", dict(cells)))
    companions = {word: value / volts_per_electron for word, value in found.companions.items()}
    return Measured(found.value / volts_per_electron, details, found.warnings, companions)


def independent_of(*names: str) -> Callable[[_Measurement[_Result]], _Measurement[_Result]]:
    """Points that differ only in those parameters share one result and its warnings."""

    def decorate(function: _Measurement[_Result]) -> _Measurement[_Result]:
        kept: dict[object, tuple[_Result, list[str]]] = {}

        @functools.wraps(function)
        def shared(experiment: Experiment) -> _Result:
            values = sorted(item for item in experiment.values.items() if item[0] not in names)
            noise = experiment.noise
            # The deck is in the key so that an edit to a cell or a process is never answered from here.
            study = experiment.study
            deck = study.deck(experiment.point | {name: study.parameters[name].default or 0 for name in names})
            key = tuple(deck.lines()), tuple(values), noise.method, noise.runs, noise.seed
            if key not in kept:
                if len(kept) == _POINTS_KEPT:
                    del kept[next(iter(kept))]
                kept[key] = function(experiment), list(experiment.warnings)
            result, warnings = kept[key]
            experiment.warnings += [warning for warning in warnings if warning not in experiment.warnings]
            return result

        return shared

    return decorate


def first_of_each(table: "pd.DataFrame", *conditions: str) -> list[dict[str, Any]]:
    """For each value of the conditions, the first row of a results table whose simulations all succeeded."""
    whole = table[table.select_dtypes("number").notna().all(axis=1)]
    return [
        {str(name): value for name, value in row.items()}
        for row in whole.drop_duplicates(list(conditions)).to_dict("records")
    ]


def known_parameters(values: Mapping[str, Any], holder: type[_Parameters]) -> _Parameters:
    """A bench's parameters from a row of results. Those that the row lacks are the defaults."""
    assert dataclasses.is_dataclass(holder)
    return holder(**{field.name: values[field.name] for field in dataclasses.fields(holder) if field.name in values})
