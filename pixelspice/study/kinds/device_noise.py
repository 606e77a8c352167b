"""The part of a noise that some devices make."""

from typing import Literal

from pixelspice.study.kinds.base import Sampled


class DeviceNoise(Sampled):
    """The noise of the devices whose names match a pattern such as `xnode*.xrst.*`, by the analytic method."""

    dimensions = ("voltage", "electrons")
    kind: Literal["device-noise"]
    devices: str
    gain: str | None = None
