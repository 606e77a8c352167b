"""Measurements made by the noise engine."""

from dataclasses import replace
from typing import cast

import numpy as np

from pixelspice.errors import InputError
from pixelspice.noise.adjoint import Kick, Output
from pixelspice.noise.analytic import Solution, noise_against_time
from pixelspice.noise.devices import refuse_unsupported
from pixelspice.noise.result import NoiseResult
from pixelspice.noise.sampled import Settings, analyse
from pixelspice.noise.stationary import stationary_noise
from pixelspice.spice.waveforms import node_pair
from pixelspice.study.details import Curve, Detail, Measured, Shares
from pixelspice.study.experiment import Experiment
from pixelspice.study.kinds.noise import Memory, Noise, StationaryNoise
from pixelspice.study.measurers.base import measurer

_TRACE_POINTS = 32


def _analysed(experiment: Experiment, output: Output, settings: Settings) -> tuple[NoiseResult, Solution]:
    settings = replace(settings, tolerance=settings.tolerance / float(experiment.values["refine"]) ** 2)
    if (output, settings) not in experiment.shared:
        refuse_unsupported(experiment.deck)
        run = experiment.run(max(kick.time for kick in output))
        experiment.shared[output, settings] = analyse(run, output, settings)
    return cast(tuple[NoiseResult, Solution], experiment.shared[output, settings])


@measurer
def noise(experiment: Experiment, spec: Noise) -> Measured:
    pair, chosen = node_pair(spec.node), experiment.noise
    output = tuple(Kick(time, pair, weight) for time, weight in experiment.instants(spec.at, spec.minus_at))
    settings = replace(
        chosen,
        method=spec.method or chosen.method,
        runs=chosen.runs if spec.runs is None else round(experiment.number(spec.runs)),
        seed=chosen.seed if spec.seed is None else round(experiment.number(spec.seed)),
        tolerance=spec.tolerance,
        flicker_cutoff_hz=experiment.number(spec.flicker_cutoff_hz),
    )
    result, solution = _analysed(experiment, output, settings)
    gain = experiment.gain(spec.gain)
    sigma = {"all": result.sigma_v, "white": result.white_v, "flicker": result.flicker_v}[spec.part]
    details: list[Detail] = []
    companions = {}
    if result.stderr_v is not None and result.analytic_sigma_v is not None and result._ensemble:
        scale = sigma / (result.sigma_v or 1) / gain
        sigmas = result.stderr_v, result.analytic_sigma_v, result._ensemble.linear_samples.std(ddof=1)
        companions = {word: float(sigma * scale) for word, sigma in zip(spec.companions, sigmas, strict=True)}
        details.append(result._ensemble)
    elif spec.part == "all":
        details += [
            Shares("Noise by device", result.contributions),
            Shares("Noise by mechanism", result.mechanisms),
        ]
    if experiment.detailed and spec.trace_from is not None:
        details.insert(0, _trace(solution, spec.node, experiment.number(spec.trace_from)))
    return Measured(sigma / gain, details, result.warnings, companions)


def _trace(solution: Solution, node: str, start: float) -> Curve:
    """Noise against time. It is sampled more densely toward the end, where a reset lets go."""
    stop = max(kick.time for kick in solution.outputs[0])
    if not 0 <= start < stop:
        raise InputError("trace_from must lie between t = 0 and the sample")
    times = stop - (stop - start) * np.linspace(1, 0, _TRACE_POINTS + 1)[1:] ** 1.5
    sigmas = noise_against_time(solution, node_pair(node), times)
    return Curve(f"Noise at {node} against time", "time (µs)", "rms noise (µV)", times * 1e6, sigmas * 1e6)


@measurer
def memory(experiment: Experiment, spec: Memory) -> Measured:
    pair = node_pair(spec.node)
    output = (Kick(experiment.instants(spec.at)[0][0], pair),)
    solution = _analysed(experiment, output, replace(experiment.noise, method="analytic"))[1]
    return Measured(abs(solution.volts_per_electron(pair, 0.0)) / experiment.gain(spec.gain))


@measurer
def stationary(experiment: Experiment, spec: StationaryNoise) -> Measured:
    band = experiment.number(spec.lowest_hz), experiment.number(spec.highest_hz)
    spectrum = stationary_noise(experiment.deck, node_pair(spec.node), *band)
    density = np.sqrt(spectrum.total)
    details: list[Detail] = [
        Curve(
            f"Spectrum at {spec.node}",
            "frequency (Hz)",
            "density (V/√Hz)",
            spectrum.frequencies,
            density,
            True,
            True,
        ),
        Shares("Noise by device", spectrum.shares),
    ]
    return Measured(spectrum.sigma / experiment.gain(spec.gain), details, list(spectrum.warnings))
