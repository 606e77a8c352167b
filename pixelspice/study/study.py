"""A study, read and checked against its circuit, with the caller's settings applied."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated

from pydantic import Field

from pixelspice.errors import InputError, Origin, nearest
from pixelspice.resources import ANALYSES, PAPERS
from pixelspice.spice.cards import Card
from pixelspice.spice.deck import Deck
from pixelspice.spice.kit import DEFAULT_PROCESS, Kit, built_in_kits
from pixelspice.spice.loading import temperature_of
from pixelspice.study.circuits import BenchCircuit, NetlistCircuit, Parameter, Value
from pixelspice.study.schema import PAPER_VERSION, STUDY_VERSION, PaperFile, StudyFile
from pixelspice.units import ZERO_CELSIUS
from pixelspice.yamlfile import Lines, read_yaml

MAX_POINTS = 100_000

Point = dict[str, Value]
"""The conditions of one point."""
Settings = Mapping[str, Value | Sequence[Value]]

COMMON_PARAMETERS = {
    parameter.name: parameter
    for parameter in (
        Parameter("temperature_c", Annotated[float, Field(gt=-ZERO_CELSIUS, le=1000)]),
        Parameter("process", str, DEFAULT_PROCESS),
        Parameter("corner", str, ""),
        Parameter("pdk_root", str, ""),
        Parameter("refine", Annotated[float, Field(ge=1, le=16)], 1.0),
    )
}
"""What every study has, whatever its circuit."""

_PATHS = ("process", "pdk_root")


@dataclass(frozen=True)
class Study:
    """`fixed` and `conditions` hold checked values. Only conditions are swept, and shown in the table."""

    name: str
    path: Path
    file: StudyFile
    lines: Lines
    circuit: BenchCircuit | NetlistCircuit
    circuit_parameters: dict[str, Parameter]
    fixed: Point
    conditions: dict[str, list[Value]]

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """All that can be set: the circuit's, the common ones, and those that only measurements use."""
        used = {name for measurement in self.file.measurements.values() for name in measurement.names_used()}
        overrides = " ".join(text for spec in self.file.measurements.values() for text in spec.set.values())
        used |= set(re.findall(r"\w+", overrides))
        own = {name: Parameter(name) for name in (*self.file.parameters, *self.file.conditions) if name in used}
        return own | self.circuit_parameters | COMMON_PARAMETERS

    @property
    def size(self) -> int:
        return math.prod(map(len, self.conditions.values()))

    @property
    def shown_nodes(self) -> list[str]:
        """The waveforms that the study asks for, or else the nodes that it measures."""
        if self.file.waveforms:
            return [*self.file.waveforms.clocks, *self.file.waveforms.nodes]
        return list(dict.fromkeys(spec.node for spec in self.file.measurements.values() if hasattr(spec, "node")))

    def points(self) -> Iterator[Point]:
        for values in itertools.product(*self.conditions.values()):
            yield dict(zip(self.conditions, values, strict=True))

    def values(self, point: Point) -> Point:
        """Every known value at a point, defaults included."""
        defaults = {name: p.default for name, p in self.parameters.items() if p.default is not None}
        return defaults | self.fixed | point

    def deck(self, point: Point) -> Deck:
        given = self.fixed | point
        own = {name: value for name, value in given.items() if name in self.circuit_parameters}
        deck = self.circuit.deck(own, _kit_cards(given, self.path))
        if "temperature_c" in given:
            deck = replace(deck, temperature=repr(given["temperature_c"]))
        return replace(deck, refinement=float(given.get("refine", 1.0)))

    def read(self, name: str, written: Iterable[Value], origin: Origin | None) -> tuple[str, list[Value]]:
        """A parameter's proper name, and its checked values."""
        parameters = self.parameters
        name = name if name in parameters else name.lower()
        if name not in parameters:
            raise InputError(f"there is no parameter '{name}'. {nearest(name, parameters)}", origin)
        try:
            return name, [parameters[name].read(value) for value in written]
        except ValueError as error:
            raise InputError(str(error), origin) from None

    def matches(self, where: Mapping[str, Sequence[str]], point: Point) -> bool:
        if not where:
            return True
        values = self.values(point)
        wanted = (self.read(name, texts, None) for name, texts in where.items())
        return all(values.get(name) in allowed for name, allowed in wanted)

    def paper(self) -> PaperFile | None:
        if self.file.paper is None:
            return None
        beside, built_in = self.path.parent / self.file.paper, PAPERS / f"{self.file.paper}.yaml"
        if not beside.is_file() and not built_in.is_file():
            raise InputError(f"cannot find the paper's table '{self.file.paper}'", self.lines.origin("paper"))
        return read_yaml(beside if beside.is_file() else built_in, PaperFile, PAPER_VERSION)[0]


def built_in_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(ANALYSES.glob("*.yaml"))}


def open_study(study: str | Path, settings: Settings | None = None) -> Study:
    """`study` is a built-in name or a path. A setting with several values is swept."""
    known = built_in_studies()
    path = known[study] if isinstance(study, str) and study in known else Path(study)
    if not path.exists():
        raise InputError(f"'{study}' is neither a file nor a built-in study. {nearest(str(study), known)}")
    file, lines = read_yaml(path, StudyFile, STUDY_VERSION)
    for name in file.parameters.keys() & file.conditions.keys():
        raise InputError(f"'{name}' is both a parameter and a condition", lines.origin("conditions", name))
    written: dict[str, tuple[Sequence[Value], Origin | None]] = {
        **{name: ([text], lines.origin("parameters", name)) for name, text in file.parameters.items()},
        **{name: (texts, lines.origin("conditions", name)) for name, texts in file.conditions.items()},
    }
    settings = dict(settings or {})
    for name, setting in settings.items():
        values = list(setting) if isinstance(setting, Iterable) and not isinstance(setting, str) else [setting]
        if not values:
            raise InputError(f"{name} is set to no value")
        written[name] = ([_from_here(value) for value in values] if name in _PATHS else values, None)

    circuit = _circuit(file, lines, path)
    first = {name: values[0] for name, (values, _) in written.items() if name in (*_PATHS, "corner")}
    parameters = circuit.parameters(_kit_cards(first, path))
    opened = Study(path.stem, path, file, lines, circuit, parameters, {}, {})
    for name, (texts, origin) in written.items():
        proper, values = opened.read(name, texts, origin)
        if name in settings or name in file.conditions:
            opened.conditions[proper] = values
        else:
            opened.fixed[proper] = values[0]
    if opened.size > MAX_POINTS:
        raise InputError(f"{opened.size} points are past the limit of {MAX_POINTS}", lines.origin("conditions"))
    if "temperature_c" not in opened.conditions:
        own = opened.fixed.get("temperature_c")
        opened.conditions["temperature_c"] = [
            temperature_of(opened.deck(next(opened.points()))) if own is None else own
        ]
    return opened


def _from_here(value: Value) -> Value:
    """A path in a setting starts at the working folder, and one in a study file at that file."""
    return (
        str(Path(str(value)).resolve())
        if value and value not in built_in_kits() and Path(str(value)).exists()
        else value
    )


def _circuit(file: StudyFile, lines: Lines, path: Path) -> BenchCircuit | NetlistCircuit:
    if file.bench is not None:
        return BenchCircuit(file.bench, path.parent, lines.origin("bench"))
    netlist = path.parent / str(file.netlist)
    if not netlist.is_file():
        raise InputError(f"cannot find the netlist '{netlist}'", lines.origin("netlist"))
    return NetlistCircuit(netlist)


def _kit_cards(values: Mapping[str, Value], study_path: Path) -> list[Card]:
    kit = Kit(str(values.get("process", DEFAULT_PROCESS)), str(values.get("pdk_root", "")), study_path.parent)
    return kit.cards(str(values.get("corner") or kit.corners[0]))
