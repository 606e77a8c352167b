"""The kinds of measurement that a study file can define. docs/studies.md describes each key.

A kind is a class in a module here, whose `kind` is one literal word. Its function is in `measurers`.
"""

import functools
import importlib
import operator
import pkgutil
from typing import TYPE_CHECKING, Annotated, get_args

from pydantic import Field

from pixelspice.study.kinds.base import Measurement

KINDS: dict[str, type[Measurement]] = {
    word: member
    for module in pkgutil.iter_modules(__path__)
    for member in vars(importlib.import_module(f"{__name__}.{module.name}")).values()
    if isinstance(member, type) and issubclass(member, Measurement)
    for word in get_args(member.model_fields["kind"].annotation)
}

if TYPE_CHECKING:
    AnyMeasurement = Measurement
else:
    AnyMeasurement = Annotated[functools.reduce(operator.or_, KINDS.values()), Field(discriminator="kind")]
