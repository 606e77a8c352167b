"""A hard, a soft and a tapered reset, written for ngspice and for VACASK from one description.

Each is as short as its physics allows, because a Monte Carlo's cost grows with the simulated time.
"""

from dataclasses import dataclass

_CARD = "toxe=7n toxp=7n toxm=7n toxref=7n rsh=0 fnoimod=0 kf=0 vth0=0.6"
_TOLERANCES = "reltol=1e-5 abstol=1e-16 vntol=1e-8 chgtol=1e-20 gmin=1e-18"


@dataclass(frozen=True)
class Reset:
    """`sources` maps a node to its (time, volts) corners. The sample is v(pd) at `stop`."""

    name: str
    stop: float
    sources: dict[str, list[tuple[float, float]]]
    transistors: list[tuple[str, str]]
    capacitors: dict[str, float]
    bandwidths: list[float]
    """Noise bandwidths for VACASK to try, in rising order."""
    start: float | None = None
    bias: float = 0.0
    ohms: float = 0.0
    """A resistor from d to pd."""

    def for_ngspice(self) -> str:
        lines = [
            f"* {self.name}",
            f".model nch nmos level=54 version=4.8 {_CARD}",
            f".options {_TOLERANCES} method=gear",
        ]
        for node, corners in self.sources.items():
            lines.append(f"v{node} {node} 0 pwl({' '.join(f'{t:g} {v:g}' for t, v in corners)})")
        lines += [f"m{k} {nodes} nch {size}" for k, (nodes, size) in enumerate(self.transistors)]
        lines += [f"c{node} {node} 0 {farads:g}" for node, farads in self.capacitors.items()]
        lines += [f"rd d pd {self.ohms:g}"] * bool(self.ohms)
        lines += [f"ib 0 o {self.bias:g}"] * bool(self.bias) + [f".ic v(pd)={self.start}"] * bool(self.start)
        return "\n".join([*lines, ".temp 23", f".tran {self.stop / 1000:g} {self.stop:g}", ".end\n"])

    def for_vacask(self, bandwidth: float, seeds: range) -> str:
        lines = [self.name, "ground 0", 'load "spice/bsim4v8.osdi"', 'load "capacitor.osdi"']
        lines += [f"model nch sp_bsim4v8 type=1 {_CARD}", "model c capacitor", "model v vsource", "model i isource"]
        for node, corners in self.sources.items():
            wave = ",".join(f"{float(number):e}" for corner in corners for number in corner)
            lines.append(
                f"v{node} ({node} 0) v " + (f'type="pwl" wave=[{wave}]' if corners[1:] else f"dc={corners[0][1]}")
            )
        lines += [f"m{k} ({nodes}) nch {size}" for k, (nodes, size) in enumerate(self.transistors)]
        lines += [f"c{node} ({node} 0) c c={farads:g}" for node, farads in self.capacitors.items()]
        lines += [f"ib (0 o) i dc={self.bias:g}"] * bool(self.bias)
        lines += ['load "resistor.osdi"', "model r resistor", f"rd (d pd) r r={self.ohms:g}"] * bool(self.ohms)
        start = f'ic={{"pd",{self.start}}}' if self.start else ""
        return "\n".join(
            [
                *lines,
                "control",
                f'options temp=23 tnom=27 {_TOLERANCES} tran_method="trap" rawfile="binary"',
                "var seed=1",
                "save v(pd)",
                f'sweep seed variable="seed" from={seeds[0]} to={seeds[-1]} step=1',
                # No `start`: VACASK puts 50 steps into the recorded span, and keeps to that step throughout.
                f"analysis noisy tran stop={self.stop:e} step={self.stop / 100:e} {start} "
                f'noisefmax={bandwidth:e} oversample=1 noiseseed=seed noisemode="sde"',
                "endc\n",
            ]
        )


_SWITCH = [("d g pd 0", "w=0.5u l=0.5u")]
RESETS = [
    Reset(
        "hard",
        1.5e-9,
        {"d": [(0, 1.5)], "g": [(0, 3.3), (0.3e-9, 3.3), (1.3e-9, 0)]},
        _SWITCH,
        {"pd": 5.5e-15},
        [3e10, 1e11, 3e11, 6e11],
    ),
    Reset(
        "soft",
        10.2e-6,
        {"d": [(0, 3.3)], "g": [(0, 0), (10e-9, 0), (20e-9, 3.3), (10.02e-6, 3.3), (10.03e-6, 0)]},
        _SWITCH,
        {"pd": 5.5e-15},
        [1e6, 1e7, 3e7],
        start=1.0,
    ),
    Reset(
        "tapered",
        5.22e-6,
        {
            "s": [(0, 0.3)],
            "r": [(0, 2.2)],
            "g": [(0, 3.3), (1e-6, 3.3), (1.02e-6, 2.5), (5e-6, 1.7), (5.02e-6, 1.2)],
            "k": [(0, 0), (5.03e-6, 0), (5.05e-6, 5)],
        },
        [("o pd s 0", "w=0.6u l=0.6u"), ("o g pd 0", "w=0.22u l=0.35u"), ("r k o 0", "w=5u l=0.5u")],
        {"pd": 4.4e-15, "o": 2e-13},
        [1e7, 3e7, 1e8, 3e8],
        bias=2e-6,
    ),
]
PLAIN_RC = Reset("RC", 10.2e-6, {"d": [(0, 3.3)]}, [], {"pd": 5.5e-15}, [1e7], start=1.0, ohms=3.6e8)
"""Its noise is sqrt(kT/C), so it shows whose error a difference is."""
