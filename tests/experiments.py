"""One point of a study, for tests that call a bench's own measurements and share their runs."""

from pixelspice.noise.sampled import Settings
from pixelspice.study.experiment import Experiment
from pixelspice.study.opening import open_study


def experiment_of(study, **settings):
    opened = open_study(study, settings)
    return Experiment(opened, next(opened.points()), {}, Settings(), False)
