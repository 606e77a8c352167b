"""A measurement written in Python, and the means for it to vary the circuit."""

from numbers import Real
from typing import cast

from pixelspice.errors import InputError, Origin, PixelspiceError
from pixelspice.study.circuits import Value
from pixelspice.study.details import Measured
from pixelspice.study.experiment import Experiment
from pixelspice.study.kinds.function import Function
from pixelspice.study.measurers.base import measurer
from pixelspice.study.user_code import load_function, user_code_error


@measurer
def function(experiment: Experiment, spec: Function) -> Measured:
    origin = Origin(str(experiment.study.path))
    measure = load_function(spec.function, experiment.study.path.parent, origin)
    arguments = [experiment.number(text) for text in spec.arguments]
    try:
        result = measure(experiment, *arguments)
    except PixelspiceError:
        raise
    except Exception as error:
        raise user_code_error(error, origin) from error
    if isinstance(result, Measured):
        return result
    if not isinstance(result, Real):
        raise InputError(f"{spec.function} must return a number, not {type(result).__name__}")
    return Measured(float(result))


def varied(experiment: Experiment, **changes: Value) -> Experiment:
    """The same point with some parameters changed. Its runs are kept, and its warnings are the point's."""
    checked = {name: values[0] for name, values in (experiment.study.read(n, [v], None) for n, v in changes.items())}
    changed = {name: value for name, value in checked.items() if value != experiment.values.get(name)}
    if not changed:
        return experiment
    key = (varied, *sorted(changed.items()))
    if key not in experiment.shared:
        other = Experiment(experiment.study, experiment.point | changed, experiment.figures, experiment.noise, False)
        other.warnings = experiment.warnings
        experiment.shared[key] = other
    return cast(Experiment, experiment.shared[key])
