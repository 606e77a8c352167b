"""The noise of a sample, or of a weighted sum of samples, by either method and with every check."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from threadpoolctl import ThreadpoolController

from pixelspice.errors import InputError, Origin, PixelspiceError, nearest
from pixelspice.noise.adjoint import Kick, Output
from pixelspice.noise.analytic import DEFAULT_TOLERANCE, Solution, solve
from pixelspice.noise.audit import audit_warnings
from pixelspice.noise.devices import refuse_unsupported
from pixelspice.noise.flicker import DEFAULT_LOW_CUTOFF_HZ
from pixelspice.noise.montecarlo import DEFAULT_RUNS, MAX_RUNS, monte_carlo
from pixelspice.noise.probe import shared_readings
from pixelspice.noise.result import NoiseResult, Sample
from pixelspice.noise.validity import gaussian_warnings, linearity_warnings
from pixelspice.parallel import worker_count
from pixelspice.spice.deck import Deck, read_deck
from pixelspice.spice.loading import randomness_warnings
from pixelspice.spice.options import looser_than_defaults
from pixelspice.spice.transient import Transient, simulate
from pixelspice.spice.waveforms import node_pair
from pixelspice.units import format_number, number_argument

METHODS = ("analytic", "monte-carlo")


@dataclass(frozen=True)
class Settings:
    method: str = "analytic"
    runs: int = DEFAULT_RUNS
    seed: int = 0
    jobs: int = 1
    flicker_cutoff_hz: float = DEFAULT_LOW_CUTOFF_HZ
    tolerance: float = DEFAULT_TOLERANCE
    on_progress: Callable[[int], None] | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"there is no method '{self.method}'. {nearest(self.method, METHODS)}")
        if not 2 <= self.runs <= MAX_RUNS:
            raise InputError(f"runs is {self.runs}; it must be from 2 to {MAX_RUNS}")
        if self.seed < 0:
            raise InputError(f"the seed is {self.seed}; it must not be negative")
        if not 1e-9 <= self.flicker_cutoff_hz <= 1e9:
            raise InputError(f"the flicker cut-off is {self.flicker_cutoff_hz:g} Hz; it must be from 1n to 1g")


@shared_readings()
def sampled_noise(
    deck: str | Path,
    node: str | None = None,
    at: float | str | None = None,
    *,
    minus_at: float | str | None = None,
    samples: Sequence[Sample] = (),
    method: str = "analytic",
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    jobs: int | None = None,
    flicker_cutoff_hz: float | str = DEFAULT_LOW_CUTOFF_HZ,
    input_node: str | None = None,
    input_at: float | str | None = None,
    on_progress: Callable[[int], None] | None = None,
) -> NoiseResult:
    """The noise of v(node) at the time `at` in a deck's transient. Noise starts from zero at t = 0.

    `minus_at` subtracts a second sample, as correlated double sampling does. `samples` gives any weighted
    sum instead. Times are seconds, or text such as `"10u"`. `input_node` refers the noise to electrons put on
    that node at `input_at`: by default half-way between the samples, or just before a single one.
    `runs`, `seed` and `jobs` apply to `method="monte-carlo"`, which calls `on_progress` with each batch's size.
    """
    if (node is None or at is None) != bool(samples) or (samples and (node, at, minus_at) != (None,) * 3):
        raise InputError("give either node and at, or samples")
    if node is not None and at is not None:
        samples = [Sample(node, at), *([] if minus_at is None else [Sample(node, minus_at, -1.0)])]
    output = tuple(Kick(_instant(s.at), node_pair(s.node), number_argument(s.weight, "weight")) for s in samples)
    cutoff = number_argument(flicker_cutoff_hz, "the flicker cut-off")
    settings = Settings(method, runs, seed, worker_count(jobs), cutoff, on_progress=on_progress)
    charge = _input_charge(output, input_node, input_at)

    circuit = read_deck(Path(deck))
    refuse_unsupported(circuit)
    run = simulate(circuit, _last_time(output))
    result, solution = analyse(run, output, settings, [charge] if charge else [])
    warnings = [*run.warnings, *randomness_warnings(run.deck, run.flat), *result.warnings]
    result = replace(result, warnings=warnings + _option_warnings(circuit, output, solution, settings))
    return _referred_to_input(result, solution, charge) if charge else result


def analyse(
    run: Transient, output: Output, settings: Settings, landmarks: Sequence[Kick] = ()
) -> tuple[NoiseResult, Solution]:
    """The noise of one output of a finished run. The run's own warnings are not repeated."""
    _last_time(output)
    try:
        mean, _ = _mean(run, output), _mean(run, landmarks)
    except InputError as error:
        raise InputError(str(error), Origin(run.deck.name)) from None
    # The matrices are small, so more threads only contend.
    with _blas().limit(limits=1):
        noisy = tuple(kick for kick in output if kick.time > 0)
        solution = solve(run, [noisy], settings.flicker_cutoff_hz, settings.tolerance, [k.time for k in landmarks])
        result = _analytic_result(solution, mean)
        if settings.method == "analytic":
            return replace(result, warnings=result.warnings + linearity_warnings(solution)), solution
        ensemble = monte_carlo(solution, settings.runs, settings.seed, settings.jobs, settings.on_progress)
    flicker_share = result.mechanisms.get("flicker", 0.0)
    return replace(
        result,
        method=settings.method,
        mean_v=float(ensemble.samples.mean()) + mean - _mean(run, noisy),
        sigma_v=ensemble.sigma,
        white_v=ensemble.sigma * math.sqrt(1 - flicker_share),
        flicker_v=ensemble.sigma * math.sqrt(flicker_share),
        stderr_v=ensemble.standard_error,
        analytic_sigma_v=result.sigma_v,
        bandwidth_hz=ensemble.bandwidth.highest_hz,
        _ensemble=ensemble,
    ), solution


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


def _analytic_result(solution: Solution, mean: float) -> NoiseResult:
    mechanisms = solution.by_mechanism()
    variance, flicker = sum(mechanisms.values()), mechanisms.get("flicker", 0.0)
    devices = solution.by_device()
    warnings = [*solution.warnings, *audit_warnings(solution), *gaussian_warnings(solution)]
    resistors = [t.device.label for t in solution.linearization.tracks if t.device.declared_noise == "thermal"]
    if resistors := [label for label in resistors if devices.get(label, 0) > 0.01 * variance]:
        warnings.append(
            f"ngspice takes behavioural resistors as noiseless; {', '.join(resistors[:5])} got thermal noise of "
            "4kT/R here. Write noisy=0 to leave it out"
        )
    if not variance:
        warnings.append("no device noise reaches this sample to first order")
    if flicker > 0.05 * variance and solution.low_cutoff * solution.sweep.grid.anchor[0] > 0.05:
        warnings.append(f"the run is long against the flicker cut-off of {solution.low_cutoff:g} Hz; lower that")
    return NoiseResult(
        method="analytic",
        mean_v=mean,
        sigma_v=math.sqrt(variance),
        white_v=math.sqrt(max(variance - flicker, 0)),
        flicker_v=math.sqrt(flicker),
        flicker_cutoff_hz=solution.low_cutoff,
        contributions={name: part / variance for name, part in devices.items()},
        mechanisms={name: part / variance for name, part in mechanisms.items()},
        warnings=warnings,
    )


def _instant(time: float | str) -> float:
    seconds = number_argument(time, "a sample time")
    if seconds < 0:
        raise InputError(f"a sample time is {format_number(seconds)}s; it must not be negative")
    return seconds


def _last_time(output: Output) -> float:
    last = max(kick.time for kick in output)
    if last < 1e-15:
        raise InputError("noise starts from zero at t = 0, so a sample must be later than that")
    return last


def _mean(run: Transient, kicks: Sequence[Kick]) -> float:
    waves = run.waveforms
    return float(sum(kick.weight * np.interp(kick.time, waves.time, waves.voltage(*kick.pair)) for kick in kicks))


def _input_charge(output: Output, node: str | None, time: float | str | None) -> Kick | None:
    if node is None:
        if time is not None:
            raise InputError("an input time needs an input node")
        return None
    first, last = min(kick.time for kick in output), _last_time(output)
    if time is None and first == last and all(kick.pair != node_pair(node) for kick in output):
        raise InputError(f"charge on '{node}' needs time to reach the sampled node; give the input time too")
    when = (first + last) / 2 if time is None else _instant(time)
    if not 0 < when <= last:
        raise InputError("the input time must be after t = 0, and not after the last sample")
    return Kick(when, node_pair(node))


def _referred_to_input(result: NoiseResult, solution: Solution, charge: Kick) -> NoiseResult:
    gain = abs(solution.volts_per_electron(charge.pair, charge.time))
    if gain < 1e-15:
        cause = f"charge put on '{charge.pair[0]}' at {format_number(charge.time)}s does not reach the sample"
        raise InputError(cause, Origin(solution.run.deck.name))
    return replace(result, gain_v_per_e=gain, sigma_e=result.sigma_v / gain)


def _option_warnings(deck: Deck, output: Output, solution: Solution, settings: Settings) -> list[str]:
    """A deck's own tolerances win. Whether they spoil the result is found by running without them."""
    loose = looser_than_defaults(deck.options)
    if not loose:
        return []
    written = " ".join(f"{name}={deck.options[name]}" for name in loose)
    try:
        tight = simulate(deck.without_options(loose), _last_time(output))
        sigma = math.sqrt(solve(tight, solution.outputs, settings.flicker_cutoff_hz).variances()[0])
    except PixelspiceError:
        return [f"the deck's options ({written}) are looser than the defaults, and it does not run without them"]
    own_sigma, mean = math.sqrt(solution.variances()[0]), _mean(tight, output)
    if abs(own_sigma - sigma) <= 0.01 * sigma and abs(_mean(solution.run, output) - mean) <= max(sigma, 1e-4):
        return []
    return [
        f"the deck's options ({written}) spoil the result: with the defaults the mean is {mean:.6g} V "
        f"and the analytic sigma is {sigma:.4g} V"
    ]
