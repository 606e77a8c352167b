"""The command line. Each command is one call of the Python API, and the printing of its result."""

import io
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

import pixelspice
from pixelspice.errors import InputError, PixelspiceError, SimulationError

app = typer.Typer(
    help="Reset noise, conversion gain and lag of image-sensor pixels, simulated in ngspice.",
    epilog="Exit status: 0 all limits hold, 1 a limit fails, 2 bad input, 3 a simulation failed.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

DEFAULT_OUT = Path("pixelspice-out")

Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Pin a parameter or condition; NAME=A,B,C sweeps it."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]
Jobs = Annotated[int | None, typer.Option(help="Simulations at once.  [default: all cores]")]
Method = Annotated[str, typer.Option(help="The noise method: analytic or monte-carlo.")]
Runs = Annotated[int, typer.Option(help="Monte Carlo runs.")]
Seed = Annotated[int, typer.Option(help="Monte Carlo seed.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(pixelspice.__version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


@app.command("list")
def list_command(as_json: AsJson = False) -> None:
    """List the built-in studies."""
    from pixelspice.report import terminal

    table = pixelspice.list_studies()
    if as_json:
        _print_json({"studies": table.to_dict("records")})
    else:
        terminal.print_table(table)


@app.command()
def run(
    studies: Annotated[list[str] | None, typer.Argument(metavar="STUDY...", help="Built-in names or files.")] = None,
    assignments: Assignments = None,
    out: Annotated[Path | None, typer.Option(help="The folder for results.  [default: pixelspice-out/STUDY]")] = None,
    jobs: Jobs = None,
    every: Annotated[bool, typer.Option("--all", help="Run every built-in study.")] = False,
    method: Method = "analytic",
    runs: Runs = 400,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Run studies, hold them against their limits, and write report.html, results.csv and results.parquet."""
    from pixelspice.report import files, terminal
    from pixelspice.studies import checked_study

    names = [*(studies or []), *(pixelspice.list_studies()["name"] if every else [])]
    if not names:
        raise InputError("name a study; `pixelspice list` shows the built-in ones")
    settings = _settings(assignments)
    # All are read first, so that a mistake in the last does not wait for the others to run.
    opened = [checked_study(name, settings) for name in names]
    results = []
    for name, study, folder in zip(names, opened, _folders([study.name for study in opened], out), strict=True):
        with terminal.progress(study.name, study.size) as advance:
            result = pixelspice.run_study(
                name,
                settings,
                out=folder,
                jobs=jobs,
                method=method,
                runs=runs,
                seed=seed,
                on_progress=advance,
            )
        results.append(result)
        terminal.print_messages(result.warnings, result.errors)
        if not as_json:
            terminal.print_study(result._outcome)
    pages = {result.report: result._outcome for result in results if result.report}
    report = files.write_index(pages, out or DEFAULT_OUT) if len(pages) > 1 else next(iter(pages))
    print(f"Report: {report.resolve()}", file=sys.stderr if as_json else sys.stdout)
    if as_json:
        _print_json(results[0].as_dict() if len(results) == 1 else _merged(results))
    if any(result.errors for result in results):
        raise typer.Exit(SimulationError.exit_status)
    raise typer.Exit(0 if all(result.passed for result in results) else 1)


@app.command()
def netlist(study: str, assignments: Assignments = None) -> None:
    """Print the whole deck of a study's first point. It runs in plain ngspice."""
    sys.stdout.write(pixelspice.study_netlist(study, _settings(assignments)))


@app.command()
def noise(
    deck: Path,
    node: Annotated[str, typer.Option(help="The sampled node: out, v(out), v(a,b) or x1.inner.")],
    at: Annotated[str, typer.Option(metavar="TIME", help="The sampling instant, such as 10u.")],
    minus_at: Annotated[str | None, typer.Option(metavar="TIME", help="Subtract the sample at this instant.")] = None,
    method: Method = "analytic",
    runs: Runs = 400,
    seed: Seed = 0,
    jobs: Jobs = None,
    flicker_cutoff: Annotated[str, typer.Option(metavar="HZ", help="The lowest frequency of flicker noise.")] = "1",
    input_node: Annotated[str | None, typer.Option(help="Also give the noise in electrons on this node.")] = None,
    input_at: Annotated[str | None, typer.Option(metavar="TIME", help="When those electrons arrive.")] = None,
    out: Annotated[Path, typer.Option(help="The folder for Monte Carlo's plot.")] = DEFAULT_OUT,
    as_json: AsJson = False,
) -> None:
    """The noise of one sample, or of the difference of two, in any deck's transient."""
    from pixelspice.report import terminal

    with terminal.progress("Monte Carlo", runs, shown=method == "monte-carlo") as advance:
        result = pixelspice.sampled_noise(
            deck,
            node,
            at,
            minus_at=minus_at,
            method=method,
            runs=runs,
            seed=seed,
            jobs=jobs,
            flicker_cutoff_hz=flicker_cutoff,
            input_node=input_node,
            input_at=input_at,
            on_progress=advance,
        )
    terminal.print_messages(result.warnings)
    if as_json:
        _print_json(result.as_dict())
    else:
        terminal.print_noise(result)
    if result._ensemble:
        from pixelspice.report import files, noise_plots

        plot = files.save_figure(noise_plots.runs_figure(result._ensemble), out / f"{deck.stem}-monte-carlo.png")
        print(f"Plot: {plot.resolve()}", file=sys.stderr)


@app.command()
def audit(
    source: Annotated[
        str, typer.Argument(help="A process, a kit file, a deck, or a file of .model cards.")
    ] = "generic",
    corner: Annotated[str | None, typer.Option(help="A process's corner.  [default: its first]")] = None,
    pdk_root: Annotated[Path | None, typer.Option(help="Where the kit is.  [default: $PDK_ROOT]")] = None,
    width: Annotated[str, typer.Option(help="The size of a device that no deck gives.")] = "0.5u",
    length: str = "0.5u",
    gate: Annotated[str, typer.Option(metavar="VOLTS", help="The gate voltage that is fully on.")] = "3.3",
    drain: Annotated[str, typer.Option(metavar="VOLTS", help="The drain voltage in weak inversion.")] = "1",
    body: Annotated[str, typer.Option(metavar="VOLTS", help="The reverse bias of the body.")] = "0",
    out: Annotated[Path, typer.Option(help="The folder for the plot.")] = DEFAULT_OUT,
    as_json: AsJson = False,
) -> None:
    """Hold MOSFET cards against 4kT·g and 2qI. Fails if one is more than 25% off in variance."""
    from pixelspice.report import terminal

    plot = out / f"{Path(source).stem}-audit.png"
    table = pixelspice.audit_models(
        source,
        corner=corner,
        pdk_root=pdk_root,
        width=width,
        length=length,
        gate_v=gate,
        drain_v=drain,
        body_v=body,
        plot=plot,
    )
    passed = bool(table["passed"].all())
    if as_json:
        _print_json({"passed": passed, "rows": json.loads(table.to_json(orient="records"))})
    else:
        terminal.print_table(table)
    print(f"Plot: {plot.resolve()}", file=sys.stderr)
    raise typer.Exit(0 if passed else 1)


@app.command()
def doctor(as_json: AsJson = False) -> None:
    """Check that ngspice is there and gives the right noise, and show which process kits are found."""
    from pixelspice.report import terminal

    table = pixelspice.doctor()
    passed = not (table["status"] == "failed").any()
    if as_json:
        _print_json({"passed": passed, "rows": table.to_dict("records")})
    else:
        terminal.print_table(table)
    raise typer.Exit(0 if passed else SimulationError.exit_status)


def _settings(assignments: list[str] | None) -> dict[str, list[str]]:
    settings: dict[str, list[str]] = {}
    for assignment in assignments or []:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        values = [value.strip() for value in text.split(",")]
        if not (name and equals and all(values)):
            raise InputError(f"write --set NAME=VALUE or --set NAME=A,B,C, not '{assignment}'")
        if name in settings:
            raise InputError(f"{name} is set twice; sweep it as --set {name}=A,B")
        settings[name] = values
    return settings


def _folders(names: list[str], out: Path | None) -> Iterator[Path]:
    for index, name in enumerate(names):
        earlier = names[:index].count(name)
        own = f"{name}-{earlier + 1}" if earlier else name
        yield out if out and len(names) == 1 else (out or DEFAULT_OUT) / own


def _merged(results: "list[pixelspice.StudyResult]") -> dict[str, Any]:
    return {
        "passed": all(result.passed for result in results),
        "rows": [{"study": result.name} | row for result in results for row in result.as_dict()["rows"]],
        "warnings": [f"{result.name}: {warning}" for result in results for warning in result.warnings],
    }


def _print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # µ and e⁻ must not stop a run on an ASCII terminal
    try:
        app(prog_name="pixelspice")
    except (PixelspiceError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        if "--json" in sys.argv:
            _print_json({"passed": False, "error": str(error)})
        sys.exit(getattr(error, "exit_status", SimulationError.exit_status))
