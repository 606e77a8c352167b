"""The formats of a study file and of a paper's table. docs/studies.md describes each key."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from pixelspice.study.expressions import Expression
from pixelspice.study.kinds import AnyMeasurement
from pixelspice.yamlfile import Number, OneOrMore, Strict

STUDY_VERSION = 1
PAPER_VERSION = 1

Texts = Annotated[list[str], OneOrMore, Field(min_length=1)]
FigureName = Annotated[str, StringConstraints(pattern=r"^[a-z_][a-z0-9_]*$")]


class Limit(Strict):
    min: Number | None = None
    max: Number | None = None
    where: dict[str, Texts] = Field(default={})

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("a limit needs min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max")
        return self


class WaveformChoice(Strict):
    clocks: list[str] = Field(default=[])
    nodes: list[str] = Field(default=[])
    start: Expression = "0"
    stop: Expression | None = None


class SweepPlot(Strict):
    x: str
    y: Texts
    log: Literal["none", "x", "y", "both"] = "none"
    caption: str = ""


class StudyFile(Strict):
    version: int
    title: str = ""
    description: str = ""
    bench: str | None = None
    netlist: str | None = None
    parameters: dict[str, str] = Field(default={})
    conditions: dict[str, Texts] = Field(default={})
    measurements: dict[FigureName, AnyMeasurement] = Field(min_length=1)
    limits: dict[str, Annotated[list[Limit], OneOrMore]] = Field(default={})
    waveforms: WaveformChoice | None = None
    plots: list[SweepPlot] = Field(default=[])
    schematic: str | None = None
    pictures: Annotated[list[str], OneOrMore] = Field(default=[])
    sensor: str | None = None
    paper: str | None = None

    @model_validator(mode="after")
    def _one_circuit(self) -> Self:
        if (self.bench is None) == (self.netlist is None):
            raise ValueError("a study names either a bench or a netlist")
        return self


class PaperRow(Strict):
    label: str
    paper: str
    figure: str | None = None
    where: dict[str, Texts] = Field(default={})
    minus: dict[str, str] = Field(default={})
    over: dict[str, str] = Field(default={})
    status: Literal["predicted", "fitted", "input", "out of reach"] = "predicted"
    note: str


class PaperFile(Strict):
    version: int
    source: str
    rows: list[PaperRow]
    assumed: list[str] = Field(default=[])
