"""Measurements read off the deck's own transient."""

from pixelspice.arrays import Floats
from pixelspice.errors import InputError, SimulationError
from pixelspice.measure import waveform
from pixelspice.spice.waveforms import node_pair
from pixelspice.study.details import Measured
from pixelspice.study.experiment import Experiment, sample
from pixelspice.study.kinds.waveform import Crossing, Voltage, Window
from pixelspice.study.measurers.base import measurer


@measurer
def voltage(experiment: Experiment, spec: Voltage) -> Measured:
    instants = experiment.instants(spec.at, spec.minus_at)
    run = experiment.run(max(time for time, _ in instants) or None)
    return Measured(sample(run, spec.node, instants) / experiment.gain(spec.gain))


def _windowed(experiment: Experiment, node: str, start: str, stop: str | None) -> tuple[Floats, Floats]:
    first, last = (
        experiment.number(start),
        experiment.timing.stop if stop is None else experiment.number(stop),
    )
    if not 0 <= first < last:
        raise InputError("start must lie between t = 0 and the stop")
    waves = experiment.run(last).waveforms
    return waveform.window(waves.time, waves.voltage(*node_pair(node)), first, last)


@measurer
def window(experiment: Experiment, spec: Window) -> Measured:
    value = waveform.statistic(*_windowed(experiment, spec.node, spec.start, spec.stop), spec.statistic)
    return Measured(value / experiment.gain(spec.gain))


@measurer
def crossing(experiment: Experiment, spec: Crossing) -> Measured:
    time, values = _windowed(experiment, spec.node, spec.start, None)
    level = experiment.number(spec.level)
    found = waveform.first_crossing(time, values, level, spec.edge)
    if found is None:
        raise SimulationError(f"'{spec.node}' never crosses {level:g} V")
    return Measured(found - time[0])
