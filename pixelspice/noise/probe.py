"""Ask ngspice for a device's conductances, capacitances and noise at many bias points.

Copies of the flat device line, each frozen at one bias by voltage sources, share one deck. The sources of
input k all stand on one bus, so one `.ac` run excites input k of every copy. The bus also sums the copies'
currents, so one `.noise` run lists every copy's sources by name.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pixelspice.arrays import Complexes, Floats
from pixelspice.noise.devices import FETS, Device, Pair
from pixelspice.spice.flat import FlatDeck
from pixelspice.spice.ngspice import new_job
from pixelspice.spice.raw import Plot, read_raw
from pixelspice.units import ELECTRON, thermal_energy

REFERENCE = "reference"
"""The mechanism of a source that physics expects of a MOSFET. It is never part of a result."""

# ngspice's cost grows faster than the number of copies in a deck.
_COPIES_PER_DECK = 150
_DEVICE_OPTIONS = re.compile(r"gmin|scale|tnom|def\w+|wnflag|epsmin|badmos3")
_TOLERANCES = {"reltol": "1e-6", "abstol": "1e-12", "vntol": "1e-8", "itl1": "500"}
_SOURCE_NAME = re.compile(r"onoise[._][a-z](\d+)[._](\w+)")
_FET_GROUPS = {
    "id": "channel",
    "corl": "channel",
    "1overf": "flicker",
    "igs": "igs",
    "igd": "igd",
    "igb": "igb",
}


@dataclass(frozen=True)
class Source:
    """One independent noise source. It drives a current between each pair in `ports`."""

    mechanism: str
    ports: tuple[Pair, ...]


@dataclass(frozen=True)
class Reading:
    """A device at K bias points.

    `admittance[k, output, input]` is in siemens, and `current[k, output]` in amperes.
    `amplitudes[name][k, port]` is the root of the one-sided density of `sources[name]`, in A/√Hz.
    """

    admittance: Complexes
    current: Floats
    sources: dict[str, Source]
    amplitudes: dict[str, Floats]


@dataclass(frozen=True)
class _Copy:
    device: Device
    request: int
    point: int
    bias: Floats


@dataclass
class _Collected:
    admittance: Complexes
    current: Floats
    densities: dict[str, Floats]  # [point, noise output], by ngspice's name for the source


def probe(
    flat: FlatDeck,
    requests: Sequence[tuple[Device, Floats]],
    frequency: float = 1.0,
    *,
    currents: bool = False,
) -> list[Reading]:
    """Read each device at its biases, `bias[point, input]`. DC currents are zero unless asked for."""
    collected = []
    families: dict[str, list[_Copy]] = {}
    for index, (device, biases) in enumerate(requests):
        shape = (len(biases), len(device.outputs), len(device.inputs))
        collected.append(_Collected(np.zeros(shape, complex), np.zeros(shape[:2]), {}))
        family = families.setdefault("m" if device.kind in FETS else device.kind, [])
        family += (_Copy(device, index, point, bias) for point, bias in enumerate(biases))
    decks = [
        copies[start : start + _COPIES_PER_DECK]
        for copies in families.values()
        for start in range(0, len(copies), _COPIES_PER_DECK)
    ]
    for copies, plots in zip(decks, _run(flat, decks, frequency, currents), strict=True):
        _collect(copies, plots, collected)
    return [
        _reading(device, biases, found, flat.temperature_c)
        for (device, biases), found in zip(requests, collected, strict=True)
    ]


def _noise_outputs(device: Device) -> list[str]:
    """Sums of terminal currents that, with the known layout of each source, fix its direction."""
    if device.kind == "q":
        return ["v(o0)", "v(o1)", "v(o0,o1)"]
    if device.kind in FETS:
        return ["v(o0,o1)"]
    return ["v(o0)"] if device.kind in "rd" else []


def _run(flat: FlatDeck, decks: list[list[_Copy]], frequency: float, currents: bool) -> Iterator[list[Plot]]:
    if not decks:
        return
    with new_job() as job:
        commands, expected = ["set appendwrite"], []
        for index, copies in enumerate(decks):
            job.write(f"probe{index}.cir" if index else "deck.cir", _deck(flat, copies))
            analyses = _analyses(copies, frequency, currents)
            expected.append(len(analyses))
            commands += [f"source probe{index}.cir"] if index else []
            commands += [line for analysis in analyses for line in (*analysis, f"write probe{index}.raw")]
            commands += ["destroy all", "remcirc"]
        job.run(commands, runs=1 + len(decks) // 200)
        for index, copies in enumerate(decks):
            plots = read_raw(job.folder / f"probe{index}.raw")
            usable = [plot for plot in plots if len(plot.values) == 1 and np.isfinite(plot.values).all()]
            if len(usable) != expected[index] or "aborted" in job.log:
                labels = ", ".join(dict.fromkeys(copy.device.label for copy in copies))
                raise job.failure(f"ngspice could not linearize {labels}: {job.reason()}")
            yield plots


def _buses(copies: list[_Copy]) -> int:
    return max(len(copy.device.inputs) for copy in copies)


def _analyses(copies: list[_Copy], frequency: float, currents: bool) -> list[list[str]]:
    """One plot each: an `.ac` per input, a `.noise` per output, and last the operating point if needed."""
    sweep = f"lin 1 {frequency!r} {frequency!r}"
    analyses = [[f"ac {sweep}"]]
    for bus in range(1, _buses(copies)):
        analyses.append([f"alter @va{bus - 1}[acmag]=0", f"alter @va{bus}[acmag]=1", f"ac {sweep}"])
    analyses += [[f"noise {output} va0 {sweep} 1"] for output in _noise_outputs(copies[0].device)]
    if currents or any(copy.device.declared_noise == "shot" for copy in copies):
        analyses.append(["op"])
    return analyses


def _deck(flat: FlatDeck, copies: list[_Copy]) -> list[str]:
    options = {name: value for name, value in flat.options.items() if _DEVICE_OPTIONS.fullmatch(name)}
    lines = [
        "* devices frozen at their bias points",
        *replace(flat, options=options | _TOLERANCES).settings,
        *dict.fromkeys(card for copy in copies for card in copy.device.models),
    ]
    for bus in range(_buses(copies)):
        lines += [f"va{bus} a{bus} 0 dc 0 ac {int(bus == 0)}", f"h{bus} o{bus} 0 va{bus} 1"]
    for index, copy in enumerate(copies):
        kind = copy.device.kind
        nodes = [f"p{index}_{bus}" for bus in range(len(copy.bias))]
        lines += (f"v{index}_{bus} {nodes[bus]} a{bus} {bias!r}" for bus, bias in enumerate(copy.bias.tolist()))
        if kind == "b":
            lines += [
                f"b{index} y{index} 0 {copy.device.template.format(*nodes)}",
                f"v{index}_y y{index} 0 0",
            ]
        elif kind == "l":  # an inductor straight across a source has no operating point
            lines += [
                f"r{index} {nodes[0]} y{index} 1",
                f"l{index} {copy.device.template.format(f'y{index}')}",
            ]
        else:
            lines.append(f"{kind}{index} {copy.device.template.format(*nodes)}")
    return lines


def _collect(copies: list[_Copy], plots: list[Plot], collected: list[_Collected]) -> None:
    buses, outputs = _buses(copies), len(_noise_outputs(copies[0].device))
    for index, copy in enumerate(copies):
        found = collected[copy.request]
        sensors = ["y"] if copy.device.kind == "b" else list(map(str, range(len(copy.bias))))
        for row, sensor in enumerate(sensors):
            name = f"i(v{index}_{sensor})"
            for bus in range(len(copy.bias)):
                found.admittance[copy.point, row, bus] = -plots[bus][name][0]
            if len(plots) > buses + outputs:
                found.current[copy.point, row] = -plots[-1][name][0]
    for output, plot in enumerate(plots[buses : buses + outputs]):
        names = list(plot.columns)
        for column in np.flatnonzero(plot.values[0]):
            if match := _SOURCE_NAME.search(names[column]):
                copy = copies[int(match[1])]
                found = collected[copy.request]
                if match[2] not in found.densities:
                    found.densities[match[2]] = np.zeros((len(found.current), outputs))
                found.densities[match[2]][copy.point, output] = abs(plot.values[0, column])


def _reading(device: Device, biases: Floats, found: _Collected, temperature_c: float) -> Reading:
    sources: dict[str, Source] = {}
    amplitudes: dict[str, Floats] = {}

    def add(name: str, mechanism: str, ports: tuple[Pair, ...], amplitude: Floats) -> None:
        sources[name] = Source(mechanism, ports)
        amplitudes[name] = amplitude.reshape(len(biases), len(ports))

    kt = thermal_energy(temperature_c)
    if device.declared_noise == "shot":
        add("shot", "shot", device.outputs, np.sqrt(2 * ELECTRON * np.abs(found.current)))
    elif device.declared_noise == "thermal":
        add("thermal", "thermal", device.outputs, np.sqrt(4 * kt * np.abs(found.admittance[:, 0, 0].real)))
    elif device.kind in FETS:
        _add_fet_sources(add, device, biases, found, kt)
    else:
        for name, density in found.densities.items():
            mechanism = {"1": "flicker", "i": "shot"}.get(name[0], "thermal")
            amplitude = _bipolar_amplitude(name, density) if device.kind == "q" else np.sqrt(density)
            if mechanism == "flicker" and device.kind == "r":  # a resistance fluctuates, times the current
                amplitude = amplitude * np.sign(biases)
            add(name, mechanism, device.outputs[: amplitude.shape[1]], amplitude)
    return Reading(found.admittance, found.current, sources, amplitudes)


def _add_fet_sources(
    add: Callable[[str, str, tuple[Pair, ...], Floats], None],
    device: Device,
    biases: Floats,
    found: _Collected,
    kt: float,
) -> None:
    drain, gate, source = device.element.fields[:3]
    has_bulk = len(device.inputs) == 3
    grouped: dict[str, Floats] = {}
    for name, density in found.densities.items():
        group = _FET_GROUPS.get(name, "thermal")
        grouped[group] = grouped.get(group, 0) + density
    # The noise output was drain current minus gate current, so it counted a gate-drain source twice.
    gate_ports = {"igs": ((gate, source), 1.0), "igd": ((gate, drain), 0.5), "igb": (device.inputs[1], 1.0)}
    for group, density in grouped.items():
        port, scale = gate_ports.get(group, ((drain, source), 1.0))
        amplitude = scale * np.sqrt(density[:, 0])
        if group == "flicker":  # it modulates the channel current, so it reverses with it
            amplitude *= np.sign(biases[:, 0] - (biases[:, 2] if has_bulk else 0))
        add(group, "shot" if group in gate_ports else group, (port,), amplitude)
    if device.kind == "m" and has_bulk:
        # 4kT·g at zero bias and 2qI in weak inversion. It shows where a faulty card would matter.
        conductances = np.abs(found.admittance[:, [0, 2], [2, 0]].real).sum(axis=1)
        add(REFERENCE, REFERENCE, ((drain, source),), np.sqrt(2 * kt * conductances))


def _bipolar_amplitude(name: str, density: Floats) -> Floats:
    """Series resistances spread each source over collector and base; the third output gives the sign."""
    collector, base, difference = density.T
    together = np.where(collector + base >= difference, 1.0, -1.0)
    if name.startswith(("ib", "rb", "1overf")):
        return np.column_stack([together * np.sqrt(collector), np.sqrt(base)])
    return np.column_stack([np.sqrt(collector), together * np.sqrt(base)])
