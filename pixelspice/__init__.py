"""Reset noise, conversion gain and lag of CMOS image-sensor pixels, simulated in ngspice.

The names in `__all__` are the public API. The modules under this package are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pixelspice.errors import InputError, PixelspiceError, SimulationError

if TYPE_CHECKING:
    from pixelspice.audits import audit_models
    from pixelspice.frames import Frame, simulate_frame
    from pixelspice.goldens import GoldenResult, check_golden, update_golden
    from pixelspice.health import doctor
    from pixelspice.noise.result import NoiseResult, Sample
    from pixelspice.noise.sampled import sampled_noise
    from pixelspice.optimization import OptimizationResult, optimize_study
    from pixelspice.reports import compare_runs, load_results, redraw_report
    from pixelspice.starters import new_study, study_schema
    from pixelspice.studies import StudyResult, count_points, list_studies, run_study, study_netlist

__version__ = "0.1.0"
__all__ = [
    "Frame",
    "GoldenResult",
    "InputError",
    "NoiseResult",
    "OptimizationResult",
    "PixelspiceError",
    "Sample",
    "SimulationError",
    "StudyResult",
    "audit_models",
    "check_golden",
    "compare_runs",
    "count_points",
    "doctor",
    "list_studies",
    "load_results",
    "new_study",
    "optimize_study",
    "redraw_report",
    "run_study",
    "sampled_noise",
    "simulate_frame",
    "study_netlist",
    "study_schema",
    "update_golden",
]

# Imported on first use, so that `pixelspice --help` does not wait for scipy and pandas.
_HOMES = {
    "audits": ("audit_models",),
    "frames": ("Frame", "simulate_frame"),
    "goldens": ("GoldenResult", "check_golden", "update_golden"),
    "health": ("doctor",),
    "noise.result": ("NoiseResult", "Sample"),
    "noise.sampled": ("sampled_noise",),
    "optimization": ("OptimizationResult", "optimize_study"),
    "reports": ("compare_runs", "load_results", "redraw_report"),
    "starters": ("new_study", "study_schema"),
    "studies": ("StudyResult", "count_points", "list_studies", "run_study", "study_netlist"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"pixelspice.{module}"), name)
    raise AttributeError(f"module 'pixelspice' has no attribute '{name}'")
