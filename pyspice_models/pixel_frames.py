"""Frames of the 3T, the shared and the snapshot pixel, from their studies' figures."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pixelspice.arrays import Floats
from pixelspice.frames import scenes
from pixelspice.frames.gallery import gallery
from pixelspice.frames.response import Values, mean_light, panned, response_of
from pixelspice.study.opening import open_study
from pyspice_models.measuring import first_of_each

_DIMMEST_WHITE_E = 300.0
_LOW_LIGHT_E = 12.0
_SIZE = 192
_FAN_TURNS_PER_S = 15.0
_FAN_EXPOSURE_S = 1e-3
_FAN_READOUT_S = 10e-3


def reset_ghosts(table: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    rng, ghosts = np.random.default_rng(0), {}
    if not (rows := first_of_each(table, "mode")):
        return
    # The level at which lag was measured, since a soft reset's depends on it.
    signal = float(rows[0].get("signal_e") or open_study("reset-modes").fixed["signal_e"])
    bright = scenes.chart(_SIZE) * signal
    for row in rows:
        response, _ = response_of(row)
        title = f"{row['mode']}\nlag {row['lag_pct']:.2f}%, noise {response.read_noise_e:.0f} e⁻"
        ghosts[title] = response.read(0 * bright, rng, bright)
    white = max(_DIMMEST_WHITE_E, *(signal * row["lag_pct"] / 100 for row in rows))
    caption = (
        f"The first dark frame after a chart of {signal:.0f} e⁻. White is {white:.0f} e⁻. Each mode's lag_pct is "
        "applied to every level, though a soft reset lags more in the dim parts."
    )
    yield caption, gallery({title: ghost / white for title, ghost in ghosts.items()})


def _lines(scan: str, scene: Floats) -> Floats:
    """A line of a field is the mean of its row and the next. The two fields are woven together."""
    return (scene + np.vstack([scene[1:], scene[-1:]])) / 2 if scan.startswith("field") else scene


def interlace_sensor(values: Values, scene: Floats, rng: np.random.Generator) -> Floats:
    response, _ = response_of(values)
    light = _lines(values["scan"], scene) * response.full_well_e
    return response.read(light, rng, panned(light)) / response.full_well_e


def interlace_in_low_light(table: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    rng, frames = np.random.default_rng(0), {}
    rows = first_of_each(table, "scan")
    for row in rows:
        # One light for all: a mode's white is what its own responsivity makes of it.
        white = _LOW_LIGHT_E * row["responsivity_e_per_ms"] / rows[0]["responsivity_e_per_ms"]
        light = _lines(row["scan"], scenes.chart(_SIZE)) * white
        title = f"{row['scan']}\nwhite {white:.0f} e⁻, read noise {row['read_noise_e']:.2g} e⁻"
        frames[title] = response_of(row)[0].read(light, rng) / white
    if frames:
        caption = f"The chart in low light, at one exposure time, with the {rows[0]['pixel']} pixel."
        yield f"{caption} Each frame is scaled to its own white.", gallery(frames)


def turning_fan(table: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    for row in first_of_each(table, "reset")[:1]:
        rng, (response, _) = np.random.default_rng(0), response_of(row)
        white = response.full_well_e / 2

        def seen(starts: Floats, ends: Floats) -> Floats:
            fan = mean_light(lambda times: scenes.fan(_FAN_TURNS_PER_S * times, _SIZE), starts, ends)
            return fan * ((ends - starts) / _FAN_EXPOSURE_S)[:, None]

        waits = np.linspace(0, _FAN_READOUT_S, _SIZE)
        closes = np.full(_SIZE, _FAN_EXPOSURE_S)
        stored = seen(0 * closes, closes) + row["shutter_leakage_pct"] / 100 * seen(closes, closes + waits)
        lights = {"snapshot": stored, "rolling shutter": seen(waits, waits + closes)}
        caption = (
            f"A fan at {_FAN_TURNS_PER_S:g} turns a second, exposed for {_FAN_EXPOSURE_S * 1e3:g} ms and read in "
            f"{_FAN_READOUT_S * 1e3:g} ms by the same pixel. The snapshot's blades are straight; its lower rows wait "
            f"longest, and show the shutter's leakage of {row['shutter_leakage_pct']:.2g}%."
        )
        yield caption, gallery({name: response.read(light * white, rng) / white for name, light in lights.items()})
