"""The public calls on studies: list them, run one, and print one's deck."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from pixelspice.noise.montecarlo import DEFAULT_RUNS
from pixelspice.noise.sampled import Settings as NoiseSettings
from pixelspice.parallel import worker_count
from pixelspice.report.files import prepare_folder, write_results
from pixelspice.report.tables import limits_table, results_table
from pixelspice.spice.ngspice import find_ngspice
from pixelspice.spice.sources import with_explicit_repeats
from pixelspice.spice.transient import timing_of
from pixelspice.spice.waveforms import GROUND, node_pair
from pixelspice.study.checks import check_study
from pixelspice.study.runner import Outcome, describe, run_points
from pixelspice.study.schema import STUDY_VERSION, StudyFile
from pixelspice.study.study import Settings, Study, built_in_studies, open_study
from pixelspice.yamlfile import read_yaml


@dataclass(frozen=True)
class StudyResult:
    """`table` has a row for each point, and `limits` one for each limit at each point.

    `passed` is true if every point was simulated and every limit holds. A figure that could not be simulated
    is NaN, with its cause in `errors`. `report` is the HTML file, if one was asked for.
    """

    name: str
    passed: bool
    table: pd.DataFrame
    limits: pd.DataFrame
    warnings: list[str]
    errors: list[str]
    report: Path | None
    _outcome: Outcome = field(repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        """The object that `pixelspice run --json` prints. A missing figure is None."""
        rows = [
            {name: None if isinstance(value, float) and math.isnan(value) else value for name, value in row.items()}
            for row in self.table.to_dict("records")
        ]
        return {"passed": self.passed, "rows": rows, "warnings": self.warnings}


def list_studies() -> pd.DataFrame:
    """The built-in studies: `name`, `points` and `title`."""
    files = {name: read_yaml(path, StudyFile, STUDY_VERSION)[0] for name, path in built_in_studies().items()}
    rows = [(name, math.prod(map(len, file.conditions.values())), file.title) for name, file in files.items()]
    return pd.DataFrame(rows, columns=["name", "points", "title"])


def checked_study(study: str | Path, settings: Settings | None) -> Study:
    opened = open_study(study, settings)
    check_study(opened)
    return opened


def run_study(
    study: str | Path,
    settings: Settings | None = None,
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    method: str = "analytic",
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    on_progress: Callable[[int], None] | None = None,
) -> StudyResult:
    """Run a built-in study by name, or a study file.

    `settings` pins parameters or conditions, as in `{"c_pd": "8f"}`; a list of values is swept. With `out`,
    that folder gets `report.html`, `results.csv` and `results.parquet`. `jobs` defaults to all cores.
    `method`, `runs` and `seed` apply to the noise measurements that do not choose their own.
    `on_progress` is called with 1 as each point ends.
    """
    noise = NoiseSettings(method, runs, seed)
    opened = checked_study(study, settings)
    find_ngspice()
    folder = None if out is None else prepare_folder(Path(out))
    outcome = run_points(opened, noise, worker_count(jobs), on_progress)
    errors = [f"{outcome.label(result.point)}: {error}" for result in outcome.points for error in result.errors]
    report = None if folder is None else write_results(outcome, folder)
    tables = results_table(outcome), limits_table(outcome)
    return StudyResult(opened.name, outcome.passed, *tables, outcome.warnings, errors, report, outcome)


def study_netlist(study: str | Path, settings: Settings | None = None) -> str:
    """The whole deck of the study's first point, with its models inlined. It runs in plain ngspice."""
    opened = checked_study(study, settings)
    point = next(opened.points())
    deck = opened.deck(point)
    timing = timing_of(deck)
    title, *lines = with_explicit_repeats(deck, timing.until).lines()
    nodes = dict.fromkeys(node for name in opened.shown_nodes for node in node_pair(name) if node != GROUND)
    printed = [f".print tran {' '.join(f'v({node})' for node in nodes)}"] if nodes else []
    return "\n".join([title, f"* {describe(point)!a}", *lines, timing.card, *printed, ".end\n"])
