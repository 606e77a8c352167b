"""Reset noise, conversion gain and lag of CMOS image-sensor pixels, simulated in ngspice.

The names in `__all__` are the public API. The modules under this package are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pixelspice.errors import InputError, PixelspiceError, SimulationError

if TYPE_CHECKING:
    from pixelspice.audits import audit_models
    from pixelspice.health import doctor
    from pixelspice.noise.result import NoiseResult, Sample
    from pixelspice.noise.sampled import sampled_noise
    from pixelspice.studies import StudyResult, list_studies, run_study, study_netlist

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "NoiseResult",
    "PixelspiceError",
    "Sample",
    "SimulationError",
    "StudyResult",
    "audit_models",
    "doctor",
    "list_studies",
    "run_study",
    "sampled_noise",
    "study_netlist",
]

# Imported on first use, so that `pixelspice --help` does not wait for scipy and pandas.
_HOMES = {
    "audit_models": "audits",
    "doctor": "health",
    "NoiseResult": "noise.result",
    "Sample": "noise.result",
    "sampled_noise": "noise.sampled",
    "StudyResult": "studies",
    "list_studies": "studies",
    "run_study": "studies",
    "study_netlist": "studies",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pixelspice' has no attribute '{name}'")
    return getattr(importlib.import_module(f"pixelspice.{_HOMES[name]}"), name)
