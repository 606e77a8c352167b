"""The part of a noise that some devices make."""

import fnmatch
import math

from pixelspice.errors import InputError
from pixelspice.study.details import Measured, Shares
from pixelspice.study.experiment import Experiment
from pixelspice.study.kinds.device_noise import DeviceNoise
from pixelspice.study.kinds.noise import Noise
from pixelspice.study.measurers.base import measurer
from pixelspice.study.measurers.noise import noise


@measurer
def device_noise(experiment: Experiment, spec: DeviceNoise) -> Measured:
    whole = Noise(kind="noise", node=spec.node, at=spec.at, minus_at=spec.minus_at, gain=spec.gain, method="analytic")
    total = noise(experiment, whole)
    labels = [element.label for element in experiment.run(experiment.number(spec.at)).flat.elements]
    if not fnmatch.filter(labels, spec.devices.lower()):
        raise InputError(f"no device matches '{spec.devices}'; names are like '{labels[0]}'")
    shares = next(detail.parts for detail in total.details if isinstance(detail, Shares))
    share = sum(shares[label] for label in fnmatch.filter(shares, spec.devices.lower()))
    return Measured(total.value * math.sqrt(share), warnings=total.warnings)
