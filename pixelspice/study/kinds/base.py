"""What all kinds of measurement share."""

from typing import ClassVar, get_args

from pydantic import Field

from pixelspice.study.expressions import Arithmetic, Expression, names_in
from pixelspice.yamlfile import Strict


class Measurement(Strict):
    """`set` changes parameters of the circuit for this measurement alone."""

    dimensions: ClassVar[tuple[str, ...]]
    """What the figure may be given in. Empty if the name's ending is not looked at."""
    basis: ClassVar[str] = "simulated"
    companions: ClassVar[dict[str, str]] = {}
    """Further figures that it may give: the word that their names add, and their meaning."""

    kind: str
    description: str = ""
    set: dict[str, str] = Field(default={})

    def names_used(self) -> dict[str, str]:
        """Each name in an expression outside `set`, with the key under which it stands."""
        used: dict[str, str] = {}
        for key, info in type(self).model_fields.items():
            marks = [
                *info.metadata,
                *(mark for inner in get_args(info.annotation) for mark in get_args(inner)),
            ]
            if Arithmetic in marks and (value := getattr(self, key)) is not None:
                for text in value if isinstance(value, list) else [value]:
                    used |= dict.fromkeys(names_in(text), key)
        return used


class Sampled(Measurement):
    node: str
    at: Expression
    minus_at: Expression | None = None
