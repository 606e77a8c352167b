"""What the benches' own measurements share."""

import dataclasses
from typing import TypeVar

from pixelspice.study.experiment import Experiment

_Parameters = TypeVar("_Parameters")


def parameters_of(experiment: Experiment, holder: type[_Parameters]) -> _Parameters:
    """The bench's parameters at the experiment's point."""
    assert dataclasses.is_dataclass(holder)
    return holder(**{field.name: experiment.values[field.name] for field in dataclasses.fields(holder)})
