"""Write results into a folder. A file appears whole or not at all, so a failure loses no earlier result."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from matplotlib.figure import Figure

from pixelspice import __version__
from pixelspice.errors import InputError, Origin
from pixelspice.report.page import index_page, study_page
from pixelspice.report.style import render
from pixelspice.report.tables import results_table
from pixelspice.study.runner import Outcome

RESULTS_VERSION = 1


def prepare_folder(folder: Path) -> Path:
    """Called before simulating, so that a folder that cannot be written is found out at once."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot write into this folder: {error.strerror}", Origin(str(folder))) from error
    return folder


def write_results(outcome: Outcome, folder: Path) -> Path:
    """The tables go first: they are what the simulation time was spent on."""
    table = results_table(outcome)
    _write(folder / "results.csv", _spreadsheet_safe(table).to_csv(index=False, lineterminator="\n").encode())
    arrow = pa.Table.from_pandas(table, preserve_index=False)
    stamps = {"pixelspice_results_version": str(RESULTS_VERSION), "pixelspice_version": __version__}
    buffer = pa.BufferOutputStream()
    pq.write_table(arrow.replace_schema_metadata(arrow.schema.metadata | stamps), buffer)
    _write(folder / "results.parquet", buffer.getvalue().to_pybytes())
    return _write(folder / "report.html", study_page(outcome).encode())


def write_index(reports: Mapping[Path, Outcome], folder: Path) -> Path:
    return _write(folder / "index.html", index_page(reports, folder).encode())


def save_figure(figure: Figure, path: Path) -> Path:
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in ("png", "svg", "pdf"):
        raise InputError("a plot's name must end in .png, .svg or .pdf", Origin(str(path)))
    prepare_folder(path.parent)
    return _write(path, render(figure, file_format))


def _spreadsheet_safe(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet would run text that begins like a formula."""
    return table.map(lambda cell: f"'{cell}" if isinstance(cell, str) and cell[:1] in tuple("=+-@\t\r") else cell)


def _write(path: Path, content: bytes) -> Path:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise InputError(f"cannot be written: {error.strerror}", Origin(str(path))) from error
    return path
