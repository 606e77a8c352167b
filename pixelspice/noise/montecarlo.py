"""Monte Carlo: real noisy transients in ngspice, as the check on the analytic method."""

import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from pixelspice.arrays import Floats
from pixelspice.errors import InputError
from pixelspice.noise.analytic import Solution, solve
from pixelspice.noise.bandwidth import Bandwidth, choose_bandwidth
from pixelspice.noise.flicker import apply_covariance
from pixelspice.noise.injection import build_injection, noise_node
from pixelspice.noise.validity import NONLINEAR_CHANGE, excursions
from pixelspice.spice.ngspice import new_job
from pixelspice.spice.raw import read_raw
from pixelspice.spice.waveforms import GROUND, Waveforms

DEFAULT_RUNS = 400
MAX_RUNS = 1_000_000
KEPT_PATHS = 20
_RUNS_PER_PROCESS = 20


@dataclass(frozen=True)
class Ensemble:
    """The output of every run. `paths[run, draw]` is the noise on the first sampled node in a few of them."""

    samples: Floats
    bandwidth: Bandwidth
    paths: Floats
    analytic_sigma: float

    @property
    def sigma(self) -> float:
        return float(self.samples.std(ddof=1))

    @property
    def standard_error(self) -> float:
        """Of `sigma`. Heavy tails widen it; it is never taken as less than a Gaussian's."""
        count, departures = len(self.samples), self.samples - self.samples.mean()
        kurtosis = np.mean(departures**4) / np.mean(departures**2) ** 2 if self.sigma else 3.0
        return float(self.sigma * np.sqrt((max(kurtosis, 3.0) - 1) / (4 * (count - 1))))


def monte_carlo(
    solution: Solution, runs: int, seed: int, jobs: int, on_progress: Callable[[int], None] | None = None
) -> Ensemble:
    """Run k depends on `seed` and k alone, so the result is the same for any `jobs`."""
    experiment = _Experiment(_with_nonlinear_inputs(solution), seed)
    batches = [range(start, min(start + _RUNS_PER_PROCESS, runs)) for start in range(0, runs, _RUNS_PER_PROCESS)]
    samples: list[float] = []
    paths: list[Floats] = []
    quiet = experiment.run([None])[0][1]
    pool = ThreadPoolExecutor(jobs)  # threads are enough: the work is in the ngspice processes
    try:
        for results in pool.map(experiment.run, batches):
            samples += (sample for sample, _ in results)
            paths += (path - quiet for _, path in results[: max(KEPT_PATHS - len(paths), 0)])
            if on_progress:
                on_progress(len(results))
    finally:
        pool.shutdown(cancel_futures=True)
    analytic_sigma = float(np.sqrt(solution.variances()[0]))
    return Ensemble(np.array(samples), experiment.bandwidth, np.array(paths), analytic_sigma)


def _with_nonlinear_inputs(solution: Solution) -> Solution:
    """Where noise may act nonlinearly, the bandwidth must be fit for those device inputs too."""
    kicks = dict.fromkeys(e.kick for e in excursions(solution) if e.change > NONLINEAR_CHANGE / 4)
    if kicks:
        with contextlib.suppress(InputError):  # an input with no capacitance
            outputs = [solution.outputs[0], *((kick,) for kick in kicks)]
            return solve(solution.run, outputs, solution.low_cutoff)
    return solution


class _Experiment:
    def __init__(self, solution: Solution, seed: int) -> None:
        self.solution, self.seed = solution, seed
        self.bandwidth = choose_bandwidth(solution)
        self.injection = build_injection(solution)
        self._time_texts = [repr(time) for time in self.bandwidth.times.tolist()]
        self._flicker_roots = {a: self._flicker_root(a) for a in self.injection.exponents if a is not None}
        nodes = {node for kick in solution.outputs[0] for node in kick.pair} - {GROUND}
        self._circuit = [
            *solution.run.flat.lines(),
            *self.injection.lines,
            f".save {' '.join(f'v({node})' for node in sorted(nodes))}",
            solution.run.timing.card,
        ]

    def _flicker_root(self, exponent: float) -> Floats:
        widths = self.bandwidth.widths
        covariance = apply_covariance(np.eye(len(widths)), widths, exponent, self.solution.low_cutoff)
        return np.linalg.cholesky(covariance + 1e-12 * np.diag(covariance.diagonal())).astype(float)

    def _noise_lines(self, run: int | None) -> list[str]:
        """ngspice's own white noise repeats for no seed, so the draws are made here. None gives no noise."""
        shape = (len(self.injection.exponents), len(self._time_texts))
        draws = np.zeros(shape) if run is None else np.random.default_rng([self.seed, run]).standard_normal(shape)
        lines = []
        for index, (exponent, draw) in enumerate(zip(self.injection.exponents, draws, strict=True)):
            values = (
                draw / np.sqrt(2 * self.bandwidth.widths) if exponent is None else self._flicker_roots[exponent] @ draw
            )
            values[0] = 0.0  # the operating point is noiseless
            points = " ".join(map("{} {:.5g}".format, self._time_texts, values.tolist()))
            lines.append(f"v{noise_node(index)} {noise_node(index)} 0 pwl({points})")
        return lines

    def run(self, runs: "range | list[None]") -> list[tuple[float, Floats]]:
        """Each run's sample, and its path."""
        timing, output = self.solution.run.timing, self.solution.outputs[0]
        results = []
        with new_job() as job:
            commands = []
            for index, run in enumerate(runs):
                job.write(f"run{index}.cir" if index else "deck.cir", [*self._circuit, *self._noise_lines(run)])
                commands += [f"source run{index}.cir"] if index else []
                commands += [*timing.commands, f"run run{index}.raw", "remcirc"]
            job.run(commands, runs=len(runs))
            for index, run in enumerate(runs):
                plots = read_raw(job.folder / f"run{index}.raw")
                if not timing.reached(plots):
                    raise job.failure(f"Monte Carlo run {run} did not finish: {job.reason()}")
                waves = Waveforms(plots[0])
                if self.injection.exponents and _skipped_a_draw(waves.time, self.bandwidth.times[1:]):
                    raise job.failure(f"ngspice stepped over noise draws in Monte Carlo run {run}")
                sample = sum(k.weight * np.interp(k.time, waves.time, waves.voltage(*k.pair)) for k in output)
                path = np.interp(self.bandwidth.times, waves.time, waves.voltage(*output[0].pair))
                results.append((float(sample), path))
        return results


def _skipped_a_draw(time: Floats, draws: Floats) -> bool:
    nearest = time[np.searchsorted(time, draws * (1 - 1e-13)).clip(0, len(time) - 1)]
    return bool((np.abs(nearest - draws) > 1e-12 * draws).any())
