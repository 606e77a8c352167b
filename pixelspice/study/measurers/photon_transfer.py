"""Photon transfer: light with shot noise is put on a bench, and the noise engine gives the output's variance."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from pixelspice.errors import InputError, SimulationError
from pixelspice.measure.photon_transfer import PhotonTransfer
from pixelspice.noise.adjoint import Kick
from pixelspice.noise.devices import refuse_unsupported
from pixelspice.noise.result import NoiseResult
from pixelspice.noise.sampled import analyse
from pixelspice.spice.transient import Transient, simulate
from pixelspice.spice.waveforms import node_pair
from pixelspice.study.details import Curve, Measured
from pixelspice.study.experiment import Experiment, sample
from pixelspice.study.kinds import photon_transfer as kinds
from pixelspice.study.measurers.base import measurer
from pixelspice.units import ELECTRON

_SMALL_SIGNAL_E = 1000.0
_LARGEST_SIGNAL_E = 1e10
_NO_RESPONSE_V = 1e-9
_SATURATED = 0.85
"""The sweep ends where the response has fallen to this part of its small-signal line."""
_DIM_LEVELS = (0.002, 0.02, 0.06)
_PEAK_HALVINGS = 3
_EDGE = 1e-3
_EXPOSURE = "photo-electrons"


def _lit_run(experiment: Experiment, spec: kinds.SystemGain, electrons: float, until: float) -> Transient:
    """The electrons are shared equally among the nodes."""
    start, length = experiment.number(spec.inject_at), experiment.number(spec.inject_for)
    if start <= 0 or length <= 0 or start + length > until:
        raise InputError("the light must start after t = 0, and end before the sample")
    times = start + length * np.array([0, _EDGE, 1 - _EDGE, 1])
    shape = " ".join(f"{time:.15g} {height}" for time, height in zip(times, (0, 1, 1, 0), strict=True))
    current = electrons * ELECTRON / (length * (1 - _EDGE) * len(spec.inject_node))
    lines = [f"vpx_light px_light 0 pwl(0 0 {shape})"]
    for index, node in enumerate(spec.inject_node):
        lines.append(f"bshot_px_light{index} {' '.join(node_pair(node))} i={current!r}*v(px_light)")
    run = simulate(experiment.deck.with_lines(lines), until)
    experiment.warnings += run.warnings
    return run


def _highest_level(response: Callable[[float], float], node: str) -> float:
    slope = response(_SMALL_SIGNAL_E) / _SMALL_SIGNAL_E
    if slope * _SMALL_SIGNAL_E < _NO_RESPONSE_V:
        raise SimulationError(f"'{node}' does not respond to the light")
    low, high = _SMALL_SIGNAL_E, 4 * _SMALL_SIGNAL_E
    while response(high) > _SATURATED * slope * high:
        low, high = high, 4 * high
        if high > _LARGEST_SIGNAL_E:
            raise SimulationError(f"'{node}' is still linear at {_LARGEST_SIGNAL_E:g} electrons")
    for _ in range(5):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if response(middle) > _SATURATED * slope * middle else (low, middle)
    return high


def _sweep(experiment: Experiment, spec: kinds.SystemGain) -> PhotonTransfer:
    refuse_unsupported(experiment.deck)
    instants = experiment.instants(spec.at, spec.minus_at)
    until = max(time for time, _ in instants)
    for node in spec.inject_node:  # an unknown name would otherwise make a new node
        experiment.run(until).waveforms.voltage(*node_pair(node))
    output = tuple(Kick(time, node_pair(spec.node), weight) for time, weight in instants)
    settings = replace(experiment.noise, tolerance=experiment.noise.tolerance / float(experiment.values["refine"]) ** 2)
    run = functools.cache(lambda electrons: _lit_run(experiment, spec, electrons, until))

    def response(electrons: float) -> float:
        return abs(sample(run(electrons), spec.node, instants) - sample(run(0.0), spec.node, instants))

    @functools.cache
    def noise(electrons: float) -> NoiseResult:
        return analyse(run(electrons), output, settings)[0]

    def variance(electrons: float) -> float:
        return noise(electrons).sigma_v ** 2

    top = _highest_level(response, spec.node) if spec.up_to_e is None else experiment.number(spec.up_to_e)
    if top <= 0:
        raise InputError(f"up_to_e is {top:g}, and must be above zero")
    levels = {top * part for part in (*_DIM_LEVELS, *np.linspace(0, 1, spec.steps + 1).tolist())}
    # Saturation is the peak of the variance, so it is placed more finely than the steps.
    for halving in range(1, _PEAK_HALVINGS + 1):
        peak, stride = max(levels, key=variance), top / spec.steps / 2**halving
        if 0 < peak < top:
            levels.add(peak + stride)
            if variance(peak + stride) < variance(peak):
                levels.add(peak - stride)
    exposure, peak = sorted(levels), max(levels, key=variance)
    # No figure rests on the levels past saturation, where a pixel is never linear.
    experiment.warnings += [warning for level in exposure if level <= peak for warning in noise(level).warnings]
    return PhotonTransfer(*(np.array(list(map(of, exposure))) for of in (float, response, variance)))


def _figure(read: Callable[[], float], *curves: Callable[[], Curve]) -> Measured:
    try:
        return Measured(read(), [curve() for curve in curves])
    except ValueError as error:
        raise SimulationError(f"{error}; change up_to_e or steps") from None


def _earlier_sweep(experiment: Experiment, spec: kinds.FromSweep) -> PhotonTransfer:
    source = experiment.study.file.measurements[spec.gain]
    if not isinstance(source, kinds.SystemGain) or source.set != spec.set:
        raise InputError(f"'{spec.gain}' must be of kind emva-gain, and have the same 'set'")
    experiment.gain(spec.gain)  # fails if the sweep did
    return cast(PhotonTransfer, experiment.shared[source.model_dump_json()])


@measurer
def system_gain(experiment: Experiment, spec: kinds.SystemGain) -> Measured:
    sweep = experiment.shared[spec.model_dump_json()] = _sweep(experiment, spec)
    axes = ("mean less its dark value (V)", "variance less its dark value (mV²)")
    return _figure(
        lambda: sweep.system_gain,
        lambda: Curve("Photon transfer", *axes, sweep.mean, (sweep.variance - sweep.variance[0]) * 1e6, markers=True),
    )


@measurer
def small_signal_gain(experiment: Experiment, spec: kinds.SmallSignalGain) -> Measured:
    sweep = _earlier_sweep(experiment, spec)
    return _figure(lambda: sweep.small_signal_gain)


@measurer
def dark_noise(experiment: Experiment, spec: kinds.DarkNoise) -> Measured:
    return Measured(_earlier_sweep(experiment, spec).dark_noise)


@measurer
def saturation_capacity(experiment: Experiment, spec: kinds.SaturationCapacity) -> Measured:
    sweep = _earlier_sweep(experiment, spec)
    curve = Curve("Sensitivity", _EXPOSURE, "mean less its dark value (V)", sweep.exposure, sweep.mean, markers=True)
    return Measured(sweep.saturation_capacity, [curve])


@measurer
def max_snr(experiment: Experiment, spec: kinds.MaxSnr) -> Measured:
    sweep = _earlier_sweep(experiment, spec)
    lit = slice(1, sweep.saturation + 1)
    snr = sweep.mean[lit] / np.sqrt(sweep.variance[lit])
    curve = Curve("Signal-to-noise ratio", _EXPOSURE, "SNR", sweep.exposure[lit], snr, True, True, markers=True)
    return Measured(sweep.max_snr_db, [curve])


@measurer
def dynamic_range(experiment: Experiment, spec: kinds.DynamicRange) -> Measured:
    return Measured(_earlier_sweep(experiment, spec).dynamic_range_db)


@measurer
def linearity_error(experiment: Experiment, spec: kinds.LinearityError) -> Measured:
    sweep = _earlier_sweep(experiment, spec)

    def curve() -> Curve:
        exposure, errors = sweep.deviations
        return Curve("Deviation from linearity", _EXPOSURE, "deviation (%)", exposure, 100 * errors, markers=True)

    return _figure(lambda: sweep.linearity_error, curve)
