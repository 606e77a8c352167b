"""What a measurement returns: its figure, and the data behind it for the report."""

from dataclasses import dataclass, field

from pixelspice.arrays import Floats
from pixelspice.noise.montecarlo import Ensemble


@dataclass(frozen=True)
class Curve:
    """The report draws the curves of one figure and title, from several points, on one pair of axes."""

    title: str
    x_label: str
    y_label: str
    x: Floats
    y: Floats
    log_x: bool = False
    log_y: bool = False
    markers: bool = False


@dataclass(frozen=True)
class Shares:
    """Parts of a variance."""

    title: str
    parts: dict[str, float]


@dataclass(frozen=True)
class Waves:
    """A point's waveforms. A report draws them from `start` to `stop`."""

    time: Floats
    signals: dict[str, Floats]
    start: float
    stop: float


@dataclass(frozen=True)
class Picture:
    svg: str
    caption: str
    wide: bool = False


Detail = Curve | Shares | Ensemble | Waves


@dataclass(frozen=True)
class Measured:
    """`value` is in SI units or electrons. `companions` are further figures in that unit, by a word for each."""

    value: float
    details: list[Detail] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    companions: dict[str, float] = field(default_factory=dict)
