"""A 10,000-point sweep: its time a point against a 1,000-point one, its memory, and a kill half-way."""

import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import psutil

from benchmarks.resets import RESETS
from benchmarks.timing import peak_megabytes

_STUDY = """version: 1
netlist: soft.cir
conditions:
  c: {{start: 4f, stop: 6f, points: 100}}
  temperature_c: {{start: 0, stop: 80, points: {temperatures}}}
measurements:
  level_v: {{kind: voltage, node: pd, at: 10.2u}}
limits:
  level_v: {{min: 1}}
"""


def run(folder: Path, points: int, out: str, kill_after: float = math.inf) -> tuple[float, float]:
    """Its seconds, and the peak of the megabytes of all its processes together."""
    (folder / "sweep.yaml").write_text(_STUDY.format(temperatures=points // 100))
    command = [sys.executable, "-m", "pixelspice", "run", "sweep.yaml", "--out", out]
    start = time.perf_counter()
    with psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        megabytes = peak_megabytes(process, kill_after)
    return time.perf_counter() - start, megabytes


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "soft.cir").write_text(RESETS[1].for_ngspice().replace("0 5.5e-15", "0 {c}\n.param c=5.5f"))
        least, _ = run(folder, 200, "least")
        short, _ = run(folder, 1_000, "short")
        long, megabytes = run(folder, 10_000, "whole")
        run(folder, 10_000, "broken", kill_after=long / 2)
        run(folder, 10_000, "broken")
        whole, resumed = (pd.read_parquet(folder / out / "results.parquet") for out in ("whole", "broken"))
    print(f"time a point, 10,000 over 1,000 points: {long / 10 / short:.2f} ({long:.0f} s; {short:.1f} s)")
    further = (long - least) / 9_800 / ((short - least) / 800)
    print(f"the same past the first 200 points, which carry the start and the report: {further:.2f} ({least:.1f} s)")
    print(f"peak memory: {megabytes:.0f} MB")
    print(f"killed half-way and resumed: the tables are {'equal' if whole.equals(resumed) else 'DIFFERENT'}")


if __name__ == "__main__":
    main()
