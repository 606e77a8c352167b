"""Run every measurement of a study at one point."""

import math
from dataclasses import dataclass, field

import numpy as np

from pixelspice.arrays import Floats
from pixelspice.errors import InputError, SimulationError
from pixelspice.noise.sampled import Settings
from pixelspice.spice.loading import randomness_warnings
from pixelspice.spice.options import looser_than_defaults
from pixelspice.spice.transient import simulate
from pixelspice.spice.waveforms import node_pair
from pixelspice.study.circuits import Value
from pixelspice.study.details import Detail, Measured
from pixelspice.study.experiment import Experiment
from pixelspice.study.figures import unit_of, with_infix
from pixelspice.study.kinds.base import Measurement
from pixelspice.study.measurers import measure
from pixelspice.study.study import Point, Study

_SPOILED_V = 1e-3


@dataclass
class PointResult:
    """A figure that could not be measured is NaN, and `errors` says why. `waveforms` includes `time`.

    `window` is the stretch of them that a report draws.
    """

    point: Point
    figures: dict[str, float] = field(default_factory=dict)
    details: dict[str, list[Detail]] = field(default_factory=dict)
    waveforms: dict[str, Floats] = field(default_factory=dict)
    window: tuple[float, float] = (0.0, math.inf)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def run_point(study: Study, point: Point, noise: Settings, detailed: bool) -> PointResult:
    """Bad input raises. A failed simulation is recorded, and the other measurements go on."""
    result = PointResult(point)
    main = Experiment(study, point, result.figures, noise, detailed)
    experiments: dict[tuple[tuple[str, Value], ...], Experiment] = {(): main}
    for name, spec in study.file.measurements.items():
        origin = study.lines.origin("measurements", name)
        try:
            key = tuple(_override(main, parameter, text) for parameter, text in spec.set.items())
            if key not in experiments:
                experiments[key] = Experiment(study, point | dict(key), result.figures, noise, detailed)
            _record(result, name, spec, measure(experiments[key], spec), detailed)
        except SimulationError as error:
            result.figures[name] = math.nan
            if not any(message.endswith(str(error)) for message in result.errors):
                result.errors.append(f"{name}: {error}")
        except InputError as error:
            if error.origin and error.origin.line:
                raise
            raise InputError(f"{name}: {error}", origin) from None
    if detailed and not result.errors and main.deck.tran:
        result.waveforms = _waveforms(main)
        if choice := study.file.waveforms:
            result.window = (main.number(choice.start), main.number(choice.stop) if choice.stop else math.inf)
        result.warnings += _deck_warnings(main)
    found = [warning for experiment in experiments.values() for warning in experiment.warnings]
    result.warnings = list(dict.fromkeys(found + result.warnings))
    return result


def _override(experiment: Experiment, parameter: str, text: str) -> tuple[str, Value]:
    study = experiment.study
    name, _ = study.read(parameter, (), None)
    return name, study.read(name, [text if study.parameters[name].takes_text else experiment.number(text)], None)[1][0]


def _record(result: PointResult, name: str, spec: Measurement, measured: Measured, detailed: bool) -> None:
    # A formula's names are in their own units, and so is its value.
    size = unit_of(name).size if spec.dimensions else 1.0
    result.figures[name] = float(measured.value / size)
    result.figures |= {with_infix(name, word): value / size for word, value in measured.companions.items()}
    result.warnings += measured.warnings
    if detailed:
        result.details[name] = measured.details


def _waveforms(experiment: Experiment) -> dict[str, Floats]:
    nodes, waves = experiment.study.shown_nodes, experiment.run().waveforms
    try:
        return {"time": waves.time.copy()} | {node: waves.voltage(*node_pair(node)) for node in nodes}
    except InputError as error:
        raise InputError(str(error), experiment.study.lines.origin("waveforms")) from None


def _deck_warnings(experiment: Experiment) -> list[str]:
    """Random parameters, and options of the deck's own that move a waveform."""
    deck, run = experiment.deck, experiment.run()
    warnings = randomness_warnings(deck, run.flat)
    if loose := looser_than_defaults(deck.options):
        written = " ".join(f"{name}={deck.options[name]}" for name in loose)
        try:
            tight = simulate(deck.without_options(loose)).waveforms
        except SimulationError:
            return [*warnings, f"the deck's options ({written}) are looser than the defaults"]
        # A quantile, because on an edge two correct runs differ by where their points fall.
        times = np.linspace(0, run.timing.until, 200)
        gaps = {}
        for node in run.waveforms.nodes:
            one, other = (np.interp(times, waves.time, waves.voltage(node)) for waves in (tight, run.waveforms))
            gaps[node] = np.quantile(np.abs(one - other), 0.8)
        node = max(gaps, key=lambda name: gaps[name])
        if gaps[node] > _SPOILED_V:
            warnings.append(
                f"the deck's options ({written}) spoil the result: they move '{node}' by {gaps[node]:.3g} V"
            )
    return warnings
