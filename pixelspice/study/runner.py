"""Run a study's points, in this process or in several."""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, as_completed
from dataclasses import dataclass, replace
from functools import cached_property

from pixelspice.errors import SimulationError
from pixelspice.noise.sampled import Settings
from pixelspice.study.limits import Check, check_limits
from pixelspice.study.point import PointResult, run_point
from pixelspice.study.study import Point, Study
from pixelspice.units import format_number

DETAILED_POINTS = 6
"""Waveforms and curves are kept for this many points, spread over the sweep."""


@dataclass(frozen=True)
class Outcome:
    """A finished study."""

    study: Study
    points: list[PointResult]
    noise: Settings

    @cached_property
    def checks(self) -> list[Check]:
        return check_limits(self.study, self.points)

    @property
    def failed_points(self) -> list[PointResult]:
        return [result for result in self.points if result.errors]

    @property
    def passed(self) -> bool:
        return not self.failed_points and all(check.passed for check in self.checks)

    @cached_property
    def figures(self) -> list[str]:
        return list(dict.fromkeys(name for result in self.points for name in result.figures))

    @property
    def swept(self) -> list[str]:
        return [name for name, values in self.study.conditions.items() if len(values) > 1]

    def label(self, point: Point) -> str:
        """What tells this point from the others."""
        return describe({name: point[name] for name in self.swept or list(point)[:1]})

    @cached_property
    def warnings(self) -> list[str]:
        """Each once, with its points if it does not hold for all."""
        points: dict[str, list[str]] = {}
        for result in self.points:
            for warning in result.warnings:
                points.setdefault(warning, []).append(self.label(result.point))
        return [
            warning if len(at) == len(self.points) else f"{'; '.join(at[:3])}{'; ...' * (len(at) > 3)}: {warning}"
            for warning, at in points.items()
        ]


def describe(point: Point) -> str:
    return ", ".join(f"{name}={as_text(value)}" for name, value in point.items())


def as_text(value: object) -> str:
    return format_number(value) if isinstance(value, float) else str(value)


def run_points(study: Study, noise: Settings, jobs: int, on_progress: Callable[[int], None] | None) -> Outcome:
    workers = min(jobs, study.size)
    # Cores that the points leave free go to Monte Carlo.
    noise = replace(noise, jobs=max(jobs // workers, 1))
    detailed = {round(k * (study.size - 1) / (DETAILED_POINTS - 1)) for k in range(DETAILED_POINTS)}
    tasks = [(study, point, noise, index in detailed) for index, point in enumerate(study.points())]
    results: dict[int, PointResult] = {}
    for index, result in _in_workers(tasks, workers) if workers > 1 else enumerate(run_point(*t) for t in tasks):
        results[index] = result
        if on_progress:
            on_progress(1)
    return Outcome(study, [results[index] for index in range(study.size)], noise)


def _in_workers(tasks: list[tuple[Study, Point, Settings, bool]], workers: int) -> Iterator[tuple[int, PointResult]]:
    # loky, because the standard pool would re-run a caller's script that has no main guard.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, env={"OPENBLAS_NUM_THREADS": "1"})
    finished = False
    try:
        futures = {pool.submit(run_point, *task): index for index, task in enumerate(tasks)}
        for future in as_completed(futures):
            yield futures[future], future.result()
        finished = True
    except BrokenExecutor as error:
        raise SimulationError("a worker process died, probably for lack of memory; try fewer jobs") from error
    finally:
        pool.shutdown(kill_workers=not finished)
