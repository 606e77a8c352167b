"""Run ngspice as a child process, in a folder of its own and under a time limit."""

import contextlib
import functools
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pixelspice.errors import InputError, Origin, PixelspiceError, SimulationError
from pixelspice.units import to_number

OLDEST_VERSION = 39
DEFAULT_TIME_LIMIT_S = 120.0
LOAD_LIMIT_S = 20.0
MEMORY_LIMIT_BYTES = 8 << 30

# ngspice's threads slow small runs many times over, and it ignores OMP_NUM_THREADS.
_PREAMBLE = ("set num_threads=1", "set filetype=binary", "set sqrnoise", "set noaskquit")
# Its progress line is left on: if this process is killed, writing that line ends ngspice too.
_PROGRESS = re.compile(r" ?Reference value : *\S+\r")
_LOADED_MARK = "loaded"
_COMPLAINT = re.compile(
    r"error|fatal|singular|too small|undefined|unknown|can't|cannot|could not|no such|not found|mismatch",
    re.IGNORECASE,
)


@functools.cache
def _installed(command: str) -> tuple[str, int]:
    path = shutil.which(command)
    if path is None:
        raise SimulationError(
            f"cannot find '{command}'. Install it (apt-get install ngspice, dnf install ngspice or "
            "brew install ngspice), or set PIXELSPICE_NGSPICE to its path"
        )
    try:
        banner = subprocess.run([path, "-v"], capture_output=True, text=True, timeout=LOAD_LIMIT_S).stdout
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SimulationError(f"cannot start {path}: {error}") from error
    match = re.search(r"ngspice-(\d+)", banner)
    if not match or int(match[1]) < OLDEST_VERSION:
        raise SimulationError(f"{path} is not ngspice {OLDEST_VERSION} or newer")
    return str(Path(path).absolute()), int(match[1])


def find_ngspice() -> tuple[str, int]:
    """The path and major version of the ngspice that will run."""
    return _installed(os.environ.get("PIXELSPICE_NGSPICE", "ngspice"))


def time_limit() -> float:
    text = os.environ.get("PIXELSPICE_TIMEOUT", str(DEFAULT_TIME_LIMIT_S))
    seconds = to_number(text)
    if seconds is None or not 0 < seconds < 1e6:
        raise InputError(f"PIXELSPICE_TIMEOUT is '{text}'; it must be a positive number of seconds")
    return seconds


class Job:
    """One ngspice process's folder. It is removed afterwards, unless `failure` has named it to the user."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.log = ""
        self.kept = self.crashed = False

    @property
    def loaded(self) -> bool:
        """Whether ngspice accepted the first deck."""
        return (self.folder / _LOADED_MARK).exists()

    def write(self, name: str, lines: Iterable[str]) -> None:
        (self.folder / name).write_text("\n".join([*lines, ".end\n"]), encoding="ascii")

    def run(self, commands: Iterable[str], *, before_load: Iterable[str] = (), runs: int = 1) -> None:
        """Load `deck.cir`, then run the commands. No text of the user's may go into those.

        The exit status is not looked at, because it misleads both ways: callers judge by the data.
        """
        script = [*_PREAMBLE, *before_load, "source deck.cir", f"echo > {_LOADED_MARK}", *commands, "quit"]
        self.write("run.cir", ["* commands", ".control", *script, ".endc"])
        limit = time_limit() * runs
        # -n: no .spiceinit, which could run commands or change units.
        with subprocess.Popen(
            [find_ngspice()[0], "-b", "-n", "run.cir"],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            try:
                _confine(process.pid, limit)
                self._wait(process, limit)
            finally:
                process.kill()

    def _wait(self, process: "subprocess.Popen[bytes]", limit: float) -> None:
        for seconds in (min(LOAD_LIMIT_S, limit), max(limit - LOAD_LIMIT_S, 0)):
            try:
                self.log = _PROGRESS.sub("", process.communicate(timeout=seconds)[0].decode("latin-1"))
            except subprocess.TimeoutExpired as expired:
                self.log = (expired.output or b"").decode("latin-1")
                if not self.loaded:
                    raise self.failure(f"ngspice was still reading the deck after {seconds:g} s") from None
            else:
                self.crashed = process.returncode < 0
                if self.crashed:
                    self.log += f"\nError: ngspice was ended by signal {-process.returncode}\n"
                return
        raise self.failure(f"ngspice was stopped after {limit:g} s; PIXELSPICE_TIMEOUT sets that limit")

    def reason(self) -> str:
        """ngspice's own words on what went wrong."""
        lines = [" ".join(line.split()) for line in self.log.splitlines() if line.strip()]
        picked: dict[str, None] = {}
        for index, line in enumerate(lines):
            if _COMPLAINT.search(line) and not re.search(r"interrupted|exit\(1\)|circuits loaded", line):
                quoted = 3 if line.endswith(":") and "line" in line else 2 if line.endswith(":") else 1
                picked |= dict.fromkeys(text[:200] for text in lines[index : index + quoted])
        return " / ".join(list(picked)[:6]) or "ngspice gave no reason"

    def failure(
        self, cause: str, kind: type[PixelspiceError] = SimulationError, origin: Origin | None = None
    ) -> PixelspiceError:
        """An error that points to the deck and the log, which are kept."""
        self.kept = True
        (self.folder / "ngspice.log").write_text(self.log, encoding="latin-1")
        return kind(f"{cause}. The deck and ngspice's log are kept in {self.folder}", origin)


@contextlib.contextmanager
def new_job() -> Iterator[Job]:
    job = Job(Path(tempfile.mkdtemp(prefix="pixelspice-")))
    try:
        yield job
    finally:
        if not job.kept:
            shutil.rmtree(job.folder, ignore_errors=True)


def _confine(pid: int, seconds: float) -> None:
    """Limits that hold even if this process is killed."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError):  # it has ended, or a stricter limit is in force
            resource.prlimit(pid, resource.RLIMIT_CPU, (int(seconds) + 5,) * 2)
            resource.prlimit(pid, resource.RLIMIT_AS, (MEMORY_LIMIT_BYTES,) * 2)
