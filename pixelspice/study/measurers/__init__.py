"""The functions that make each kind of measurement. Every module here is loaded."""

import importlib
import pkgutil

from pixelspice.study.details import Measured
from pixelspice.study.experiment import Experiment
from pixelspice.study.kinds.base import Measurement
from pixelspice.study.measurers.base import MEASURERS

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")


def measure(experiment: Experiment, spec: Measurement) -> Measured:
    return MEASURERS[type(spec)](experiment, spec)
