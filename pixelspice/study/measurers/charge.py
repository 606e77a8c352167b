"""Measurements made by injecting electrons: conversion gain, full well, linearity and lag."""

import functools
from collections.abc import Callable, Sequence

import numpy as np
import scipy  # it loads scipy.optimize on first use, which most sweeps never wait for

from pixelspice.errors import InputError, SimulationError
from pixelspice.measure import charge
from pixelspice.study.details import Curve, Detail, Measured
from pixelspice.study.experiment import Experiment, Packets, sample
from pixelspice.study.kinds.charge import ConversionGain, FullWell, Injected, Lag, Linearity, Range
from pixelspice.study.measurers.base import measurer

_SMALL_SIGNAL_E = 200.0
_LARGEST_SIGNAL_E = 1e10
_NO_RESPONSE_V = 1e-9
_PLOT_FLOOR_PCT = 0.01  # below this a curve would show the solver's microvolts
_WORTH_REFINING = 2e-4
_FINER = 300.0
_SETTLED_V = 5e-6
"""A level that moves less than this from one frame to the next needs no search for its steady state."""


def _frames(
    experiment: Experiment, spec: Injected, electrons: Sequence[float], period: float = 0.0, finer: float = 1.0
) -> list[float]:
    """The sample of each frame, with those electrons injected in it."""
    instants = experiment.instants(spec.at, spec.minus_at)
    start = experiment.number(spec.inject_at)
    room = min((time for time, _ in instants if time > start), default=start) - start
    length = room / 10 if spec.inject_for is None else experiment.number(spec.inject_for)
    if start < 0 or not 0 < length <= room:
        raise InputError("the charge must be injected after t = 0, and be complete before the sample")
    if period and start + length >= period:
        raise InputError("the charge must be injected within one period")
    packets = Packets(spec.inject_node or spec.node, start, length, period, tuple(electrons))
    run = experiment.run_with(packets, max(time for time, _ in instants) + (len(electrons) - 1) * period, finer)
    return [sample(run, spec.node, instants, frame * period) for frame in range(len(electrons))]


def _response(experiment: Experiment, spec: Injected, electrons: float) -> float:
    """Against an empty packet, so that both runs have the same breakpoints."""
    return _frames(experiment, spec, [electrons])[0] - _frames(experiment, spec, [0.0])[0]


def _slope(experiment: Experiment, spec: Injected, electrons: float) -> float:
    response = _response(experiment, spec, electrons)
    if abs(response) < _NO_RESPONSE_V:
        raise SimulationError(f"'{spec.node}' does not respond to the injected charge")
    return response / electrons


@measurer
def conversion_gain(experiment: Experiment, spec: ConversionGain) -> Measured:
    return Measured(abs(_slope(experiment, spec, _positive(experiment, spec.electrons))))


def _full_well(experiment: Experiment, spec: Range) -> float:
    slope = _slope(experiment, spec, _SMALL_SIGNAL_E)

    def margin(electrons: float) -> float:
        return _response(experiment, spec, electrons) / (slope * electrons) - (1 - spec.shortfall_pct / 100)

    # Start near 0.3 V of response, to spare runs.
    low, high = _SMALL_SIGNAL_E, max(round(0.3 / abs(slope), -2), 2 * _SMALL_SIGNAL_E)
    while margin(high) > 0:
        low, high = high, 2 * high
        if high > _LARGEST_SIGNAL_E:
            raise SimulationError(f"'{spec.node}' is still linear at {_LARGEST_SIGNAL_E:g} electrons")
    return float(scipy.optimize.brentq(margin, low, high, rtol=2e-3))


@measurer
def full_well(experiment: Experiment, spec: FullWell) -> Measured:
    electrons = _full_well(experiment, spec)
    details: list[Detail] = []
    if experiment.detailed:
        levels = electrons * np.array([0, *_LINEARITY_LEVELS, 1.15, 1.4])
        response = np.abs([_response(experiment, spec, level) for level in levels])
        title = f"Response at {spec.node}"
        details.append(Curve(title, "injected electrons", "response (V)", levels, response, markers=True))
    return Measured(electrons, details)


_LINEARITY_LEVELS = np.linspace(0.05, 0.85, 7)


@measurer
def linearity(experiment: Experiment, spec: Linearity) -> Measured:
    levels = _full_well(experiment, spec) * _LINEARITY_LEVELS
    return Measured(charge.linearity_error(levels, np.array([_response(experiment, spec, n) for n in levels])))


@measurer
def lag(experiment: Experiment, spec: Lag) -> Measured:
    period, dark = _positive(experiment, spec.period), experiment.number(spec.dark_e)
    warnings: list[str] = []

    def frames(*electrons: float, finer: float = 1.0) -> list[float]:
        return _frames(experiment, spec, electrons, period, finer)

    @functools.cache
    def settling_packet(level: float) -> float:
        found = _settling_packet(lambda first: frames(first, level, level), level)
        if found is None:
            warnings.append(
                f"the level at {level:g} electrons a frame never settles, so lag is taken against its third "
                "frame. With no dark charge a soft reset rises for ever; set dark_e"
            )
        return level if found is None else found

    def at_level(signal: float, finer: float = 1.0) -> float:
        before, after = (dark + signal, dark) if spec.direction == "bright-to-dark" else (dark, dark + signal)
        step = frames(settling_packet(before), before, before, after, finer=finer)
        settled = frames(settling_packet(after), after, after, finer=finer)[2]
        if abs(step[2] - settled) < _NO_RESPONSE_V:
            raise SimulationError(f"'{spec.node}' does not respond to the injected charge")
        return charge.lag(step[2], step[3], settled)

    signal = _positive(experiment, spec.signal_e)
    details: list[Detail] = []
    if experiment.detailed and spec.levels_e:
        levels = np.unique([signal, *(_positive(experiment, level) for level in spec.levels_e)])
        percent = np.maximum(100 * np.abs([at_level(level) for level in levels]), _PLOT_FLOOR_PCT)
        title = f"Lag against signal, {spec.direction}"
        label = f"lag (%), drawn no lower than {_PLOT_FLOOR_PCT}"
        details.append(Curve(title, "signal (e⁻)", label, levels, percent, True, True, markers=True))
    # The solver's tolerance is a part of the whole level, and what an unfinished reset leaves is far smaller.
    value = abs(at_level(signal))
    return Measured(abs(at_level(signal, _FINER)) if value > _WORTH_REFINING else value, details, warnings)


def _settling_packet(frames: Callable[[float], list[float]], level: float) -> float | None:
    """The first frame's charge that puts the pixel straight into its steady state under constant light.

    A soft reset would take hundreds of dark frames to get there by itself. None if there is no such state.
    """

    def drift(first: float) -> float:
        _, second, third = frames(first)
        return third - second

    start = drift(level)
    if abs(start) < _SETTLED_V:
        return level
    stride = max(level, _SMALL_SIGNAL_E)
    # The drift falls toward the steady state; go that way, in growing strides, until it changes sign.
    probe = drift(level + stride)
    if probe * start > 0 and abs(probe) > abs(start):
        stride = -stride
    near = level
    for far in level + stride * 3.0 ** np.arange(8):
        if drift(far) * start < 0:
            return float(scipy.optimize.brentq(drift, near, far, xtol=0.5))
        if abs(drift(far)) < _SETTLED_V / 100:
            break
        near = far
    return None


def _positive(experiment: Experiment, expression: str) -> float:
    value = experiment.number(expression)
    if value <= 0:
        raise InputError(f"'{expression}' is {value:g}, and must be above zero")
    return value
