"""The HTML report: one file that needs nothing else."""

import base64
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote

import jinja2
from matplotlib.figure import Figure

from pixelspice import __version__
from pixelspice.noise.montecarlo import Ensemble
from pixelspice.report import study_plots
from pixelspice.report.noise_plots import runs_figure
from pixelspice.report.style import render, styled
from pixelspice.report.tables import figure_text, limit_text, results_table, verdict
from pixelspice.spice.ngspice import find_ngspice
from pixelspice.study.details import Curve, Shares
from pixelspice.study.figures import unit_of, with_infix
from pixelspice.study.limits import Check
from pixelspice.study.runner import Outcome, as_text
from pixelspice.study.schema import PaperRow
from pixelspice.study.user_code import load_function, user_code_error

MOST_ROWS = 500

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("pixelspice.report"), autoescape=True, undefined=jinja2.StrictUndefined
)
_TEMPLATES.filters |= {"figure": figure_text, "limit": limit_text, "setting": as_text}
_TEMPLATES.globals |= {"verdict": verdict, "unit": lambda name: unit_of(name).symbol}


@dataclass(frozen=True)
class Picture:
    source: str
    caption: str
    wide: bool = False


def study_page(outcome: Outcome) -> str:
    study, paper = outcome.study, outcome.study.paper()
    checks = sorted(outcome.checks, key=_severity)
    clocks = study.file.waveforms.clocks if study.file.waveforms else []
    waveforms = [
        _picture(study_plots.waveform_figure(outcome.label(result.point), result, clocks), "")
        for result in outcome.points
        if len(result.waveforms) > 1
    ]
    sweeps = [
        _picture(study_plots.sweep_figure(outcome, plot), plot.caption) for plot in study_plots.sweep_plots(outcome)
    ]
    details = list(_detail_pictures(outcome))
    values = study.values(outcome.points[0].point)
    return _TEMPLATES.get_template("study.html").render(
        outcome=outcome,
        study=study,
        checks=checks,
        most_rows=MOST_ROWS,
        conditions=outcome.swept or list(study.conditions)[:1],
        marks={(check.index, check.figure): "pass" if check.passed else "fail" for check in reversed(checks)},
        schematic=_drawn_by(outcome, "schematic", filter(None, [study.file.schematic])),
        pictures=_drawn_by(outcome, "pictures", study.file.pictures),
        companions={
            with_infix(name, word): meaning
            for name, spec in study.file.measurements.items()
            for word, meaning in spec.companions.items()
        },
        sweeps=sweeps,
        waveforms=waveforms,
        noise=[picture for is_noise, picture in details if is_noise],
        responses=[picture for is_noise, picture in details if not is_noise],
        paper=paper,
        compared=[(row, ours) for row in (paper.rows if paper else []) if (ours := _ours(outcome, row))],
        values={name: value for name, value in values.items() if name not in outcome.swept and value != ""},
        versions=f"pixelspice {__version__} and ngspice {find_ngspice()[1]}",
        date=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
    )


def index_page(reports: Mapping[Path, Outcome], folder: Path) -> str:
    links = [(quote(path.relative_to(folder).as_posix()), outcome) for path, outcome in reports.items()]
    return _TEMPLATES.get_template("index.html").render(links=links)


def _severity(check: Check) -> tuple[bool, float]:
    """Failures first, then the smallest relative margins."""
    return check.passed, (math.inf if check.passed else -math.inf) if math.isnan(check.margin_pct) else check.margin_pct


def _picture(figure: Figure, caption: str) -> Picture:
    source = "data:image/svg+xml;base64," + base64.b64encode(render(figure, "svg")).decode()
    return Picture(source, caption, wide=figure.get_figwidth() > 6)


def _drawn_by(outcome: Outcome, key: str, references: Iterable[str]) -> list[Picture]:
    """Each function takes the results table, and gives (caption, matplotlib figure) pairs."""
    origin, pictures = outcome.study.lines.origin(key), []
    for reference in references:
        draw = load_function(reference, outcome.study.path.parent, origin)
        try:
            with styled():
                pictures += [_picture(figure, caption) for caption, figure in draw(results_table(outcome))]
        except Exception as error:
            raise user_code_error(error, origin) from error
    return pictures


def _detail_pictures(outcome: Outcome) -> Iterator[tuple[bool, Picture]]:
    """Each picture, and whether it is about noise."""
    for name, spec in outcome.study.file.measurements.items():
        curves: dict[str, dict[str, Curve]] = {}
        shares: dict[str, dict[str, Shares]] = {}
        for result in outcome.points:
            label = outcome.label(result.point)
            for detail in result.details.get(name, ()):
                if isinstance(detail, Ensemble):
                    yield True, _picture(runs_figure(detail, label), name)
                elif isinstance(detail, Curve):
                    curves.setdefault(detail.title, {})[label] = detail
                else:
                    shares.setdefault(detail.title, {})[label] = detail
        for figure in (
            *map(study_plots.curves_figure, curves.values()),
            *map(study_plots.shares_figure, shares.values()),
        ):
            yield spec.kind.endswith("noise"), _picture(figure, name)


def _ours(outcome: Outcome, row: PaperRow) -> str:
    """Our value for a row of the paper's table; empty if no point of this run matches it."""
    if row.figure is None:
        return "–"
    study, figure = outcome.study, row.figure
    found = {tuple(r.point.items()): r.figures[figure] for r in outcome.points if figure in r.figures}
    other = {name: study.read(name, [text], None)[1][0] for name, text in (row.minus or row.over).items()}
    values = []
    for point, value in ((dict(items), value) for items, value in found.items()):
        against = found.get(tuple((point | other).items()))
        if study.matches(row.where, point) and against is not None and not (row.over and against == 0):
            values.append(value - against if row.minus else value / against if row.over else value)
    texts = dict.fromkeys(map(figure_text, (min(values), max(values)))) if values else {}
    return f"{' to '.join(texts)} {'' if row.over else unit_of(figure).symbol}".strip() if texts else ""
