"""Figures that follow from other figures."""

from pixelspice.measure import charge
from pixelspice.study.details import Measured
from pixelspice.study.experiment import Experiment
from pixelspice.study.kinds.derived import Capacitance, Formula, Ktc
from pixelspice.study.measurers.base import measurer


@measurer
def capacitance(experiment: Experiment, spec: Capacitance) -> Measured:
    return Measured(charge.capacitance(experiment.gain(spec.gain)))


@measurer
def ktc(experiment: Experiment, spec: Ktc) -> Measured:
    return Measured(charge.ktc_electrons(charge.capacitance(experiment.gain(spec.gain)), experiment.temperature_c))


@measurer
def formula(experiment: Experiment, spec: Formula) -> Measured:
    return Measured(experiment.number(spec.value))
