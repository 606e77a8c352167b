"""The 3T pixel with its distributed column amplifier (Kozlowski 2005), in five reset modes."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from PySpice.Spice.Netlist import Circuit

from pyspice_models.bench import Corner, NotNegative, Positive, add_clock, add_transient, new_circuit, pulses

_TAPER_CORNERS = 24


@dataclass(frozen=True)
class Parameters:
    """SI units. docs/reset-modes.md says what each is, and which come from the paper."""

    mode: Literal["hard", "soft", "hard-soft", "tapered", "tapered-long"] = "hard"

    c_pd: Positive = 5.1e-15
    c_fb: NotNegative = 0.03e-15
    w_amp: Positive = 0.3e-6
    l_amp: Positive = 0.5e-6
    w_rst: Positive = 0.22e-6
    l_rst: Positive = 0.35e-6
    w_sel: Positive = 2e-6
    l_switch: Positive = 0.35e-6

    i_amp: Positive = 4e-6
    i_col: Positive = 2e-6
    c_bus: Positive = 0.4e-12
    c_col: Positive = 1e-12
    g_out: Positive = 1e-9

    vdd: Positive = 3.3
    v_reset: Positive = 1.8
    v_source: NotNegative = 0.7
    v_start: NotNegative = 1.2
    v_rst_high: Positive = 3.3

    taper_start: Positive = 2.75
    taper_end: NotNegative = 2.25
    taper_shape: Literal["linear", "exponential", "cosine"] = "linear"
    t_ramp: Positive = 9e-6
    t_ramp_long: Positive = 40e-6

    t_reset: Positive = 10e-6
    t_flush: Positive = 1e-6
    t_edge: Annotated[float, Field(ge=1e-11, le=0.1e-6)] = 10e-9
    t_settle: Positive = 1e-6
    t_integration: Positive = 3e-6
    t_step: Positive = 50e-9


def reset_bench(p: Parameters) -> Circuit:
    """One frame: reset, switch-over, `t_sample`, integration from `t_inject`, `t_signal`. It repeats."""
    circuit = new_circuit(f"3T pixel, {p.mode} reset", "pixel_3t", "reset_column")
    pixel = {name: getattr(p, name) for name in ("c_pd", "c_fb", "w_amp", "l_amp", "w_rst", "l_rst", "w_sel")}
    column = {name: getattr(p, name) for name in ("i_amp", "i_col", "c_bus", "c_col", "g_out", "l_switch")}
    circuit.X("pixel", "pixel_3t", "pd", "bus", "col", "rst", "vdd", l_sel=p.l_switch, **pixel)
    circuit.X("column", "reset_column", "bus", "col", "vdd", "vsrc", "vrst", "read", "loop", "flush", **column)
    for node, level in (("vdd", p.vdd), ("vsrc", p.v_source), ("vrst", p.v_reset)):
        circuit.V(node, node, circuit.gnd, level)

    clocks, t_open, released = _clocks(p)
    t_sample = released + p.t_settle
    t_signal = t_sample + p.t_integration
    t_frame = t_signal + 10 * p.t_edge
    for node, corners in clocks.items():
        add_clock(circuit, node, corners, t_frame)
    # The first reset starts from an exposed pixel.
    circuit.raw_spice += f".ic v(pd)={p.v_start!r}\n"
    t_inject = t_sample + p.t_integration / 30
    instants = {"t_open": t_open, "t_sample": t_sample, "t_inject": t_inject, "t_signal": t_signal, "t_frame": t_frame}
    add_transient(circuit, p.t_step, t_frame, **instants)
    return circuit


def _clocks(p: Parameters) -> tuple[dict[str, list[Corner]], float, float]:
    """The four clocks, and the times at which the switch opens and the column is back in readout."""
    edge, tapered = p.t_edge, p.mode.startswith("tapered")
    length = {"tapered": p.t_flush + p.t_ramp, "tapered-long": p.t_flush + p.t_ramp_long}.get(p.mode, p.t_reset)
    if min(length, p.t_flush) <= 2 * edge or (p.mode == "hard-soft" and length <= p.t_flush + 2 * edge):
        raise ValueError("t_reset and t_flush must exceed two clock edges, and a hard-soft reset its flush")
    # The column changes over before the switch closes, and changes back only after it has opened.
    change_over, closes = 5 * edge, 10 * edge
    opens = closes + length
    change_back = opens + 5 * edge
    in_reset = [] if p.mode == "soft" else [(change_over, closes + p.t_flush if p.mode == "hard-soft" else change_back)]
    reset = pulses(0, p.v_rst_high, edge, (closes, opens))
    if tapered:
        reset[-2:-1] = [(closes + p.t_flush - edge, p.v_rst_high), *_taper(p, closes + p.t_flush, opens)]
    # Break before make, or the supply would be shorted to the reset levels.
    inside = [(start + edge, end - edge) for start, end in in_reset]
    clocks = {
        "rst": reset,
        "read": pulses(p.vdd, 0, edge, *in_reset),
        "loop": pulses(0, p.vdd, edge, *(inside if tapered else [])),
        "flush": pulses(0, p.vdd, edge, *([] if tapered else inside)),
    }
    return clocks, opens, change_back + edge


def _taper(p: Parameters, start: float, end: float) -> list[Corner]:
    elapsed = np.linspace(0, 1, _TAPER_CORNERS + 1)
    fallen = {
        "linear": elapsed,
        "exponential": np.expm1(-3 * elapsed) / np.expm1(-3),  # three time constants of an RC discharge
        "cosine": (1 - np.cos(np.pi * elapsed)) / 2,
    }[p.taper_shape]
    levels = p.taper_start + (p.taper_end - p.taper_start) * fallen
    return list(zip((start + (end - start) * elapsed).tolist(), levels.tolist(), strict=True))
