"""Measurements made by changing a bench's own light: response, afterimage, saturation, linearity, electron counts."""

from typing import cast

import numpy as np

from pixelspice.arrays import Floats
from pixelspice.errors import InputError, SimulationError
from pixelspice.measure import charge
from pixelspice.spice.transient import Transient, simulate
from pixelspice.study.details import Curve, Detail, Measured
from pixelspice.study.experiment import Experiment, sample
from pixelspice.study.kinds.light import (
    Afterimage,
    ChargeBalance,
    ChargeShare,
    Counted,
    Lit,
    LitRange,
    Response,
    ResponseLinearity,
    Responsivity,
    Saturation,
)
from pixelspice.study.measurers.base import measurer

_NO_RESPONSE_V = 1e-7
_FIRST_GUESS_V = 1.5
_LARGEST_RESPONSE_V = 100.0
_MOST_SECANTS = 20
_TOLERANCE = 3e-3
_LINEARITY_LEVELS = np.linspace(0.05, 0.85, 9)


def _own_light(experiment: Experiment, spec: Lit) -> float:
    name, _ = experiment.study.read(spec.light, [0.0], None)
    return float(experiment.values[name])


def _run(experiment: Experiment, spec: Lit, light: float) -> Transient:
    if light == _own_light(experiment, spec):
        return experiment.run()
    if (spec.light, light) not in experiment.shared:
        name, (value,) = experiment.study.read(spec.light, [light], None)
        run = experiment.shared[spec.light, light] = simulate(experiment.study.deck(experiment.point | {name: value}))
        experiment.warnings += run.warnings
    return cast(Transient, experiment.shared[spec.light, light])


def _sample(experiment: Experiment, spec: Lit, light: float, node: str, delay: float = 0.0) -> float:
    instants = experiment.instants(spec.at, spec.minus_at)
    experiment.run(max(time for time, _ in instants) + delay)  # refuses a sample past the deck's end
    return sample(_run(experiment, spec, light), node, instants, delay)


def _response(experiment: Experiment, spec: Lit, light: float, delay: float = 0.0) -> float:
    return _sample(experiment, spec, light, spec.node, delay) - _sample(experiment, spec, 0.0, spec.node, delay)


def _visible(response: float, spec: Lit) -> float:
    if abs(response) < _NO_RESPONSE_V:
        raise SimulationError(f"'{spec.node}' does not respond to {spec.light}")
    return response


@measurer
def response(experiment: Experiment, spec: Response) -> Measured:
    return Measured(abs(_response(experiment, spec, _own_light(experiment, spec))) / experiment.gain(spec.gain))


@measurer
def responsivity(experiment: Experiment, spec: Responsivity) -> Measured:
    exposure = experiment.number(spec.exposure)
    if exposure <= 0:
        raise InputError(f"the exposure is {exposure:g}, and must be above zero")
    electrons = abs(_response(experiment, spec, _own_light(experiment, spec))) / experiment.gain(spec.gain)
    return Measured(electrons / exposure)


@measurer
def afterimage(experiment: Experiment, spec: Afterimage) -> Measured:
    light, delay = _own_light(experiment, spec), experiment.number(spec.delay)
    if delay <= 0:
        raise InputError(f"the delay is {delay:g}, and must be above zero")
    lit, after = (_response(experiment, spec, light, time) for time in (0.0, delay))
    return Measured(abs(after / _visible(lit, spec)))


def _saturating_light(experiment: Experiment, spec: LitRange) -> float:
    own = _own_light(experiment, spec)
    slope = _visible(_response(experiment, spec, own), spec) / own

    slope *= 1 - spec.shortfall_pct / 100

    def margin(light: float) -> float:
        return _response(experiment, spec, light) / slope - light

    high = max(_FIRST_GUESS_V / abs(slope), 2 * own)
    while margin(high) > 0:
        if (high := 2 * high) * abs(slope) > _LARGEST_RESPONSE_V:
            raise SimulationError(f"'{spec.node}' is still linear with {spec.light} at {high / 2:g}")
    # Past the knee the margin is nearly straight, so secants from above get there in two or three runs.
    low = high + margin(high)
    for _ in range(_MOST_SECANTS):
        if abs(margin(low)) < _TOLERANCE * abs(margin(low) - margin(high)) * low / abs(high - low):
            return low
        low, high = low - margin(low) * (high - low) / (margin(high) - margin(low)), low
        if low <= own:
            break
    raise SimulationError(f"'{spec.node}' has no linear range above {spec.light} = {own:g}")


@measurer
def saturation(experiment: Experiment, spec: Saturation) -> Measured:
    light = _saturating_light(experiment, spec)
    return Measured(abs(_response(experiment, spec, light)) / experiment.gain(spec.gain))


@measurer
def response_linearity(experiment: Experiment, spec: ResponseLinearity) -> Measured:
    full = _saturating_light(experiment, spec)

    def curve(levels: Floats) -> Floats:
        return np.abs([_response(experiment, spec, full * level) for level in levels.tolist()])

    details: list[Detail] = []
    if experiment.detailed:
        shown = np.array([0, *_LINEARITY_LEVELS, 1, 1.3])
        details.append(
            Curve(f"Response at {spec.node}", spec.light, "response (V)", full * shown, curve(shown), markers=True)
        )
    return Measured(charge.linearity_error(_LINEARITY_LEVELS, curve(_LINEARITY_LEVELS)), details)


def _counted_share(experiment: Experiment, spec: Counted) -> float:
    light, generated = _own_light(experiment, spec), experiment.number(spec.electrons)
    if generated <= 0:
        raise SimulationError(f"{spec.light} generates no electrons to count")
    counted = sum(
        _sample(experiment, spec, light, node) - _sample(experiment, spec, light * spec.reference, node)
        for node in (spec.node, *spec.also)
    )
    return counted * experiment.number(spec.electrons_per_volt) / (generated * (1 - spec.reference))


@measurer
def charge_share(experiment: Experiment, spec: ChargeShare) -> Measured:
    return Measured(_counted_share(experiment, spec))


@measurer
def charge_balance(experiment: Experiment, spec: ChargeBalance) -> Measured:
    return Measured(abs(_counted_share(experiment, spec) - 1))
