"""Where a study's circuit comes from: a bench function or a plain netlist. Both give a deck for some values."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import TypeAdapter, ValidationError

from pixelspice.errors import InputError, Origin, PixelspiceError, nearest
from pixelspice.spice.cards import Card
from pixelspice.spice.deck import Deck, parse_deck
from pixelspice.study.user_code import load_function, user_code_error
from pixelspice.textfile import read_text
from pixelspice.units import to_number

Value = float | int | str | bool


@dataclass(frozen=True)
class Parameter:
    """`annotation` is a type that pydantic can check. `default` is None if only the circuit knows it."""

    name: str
    annotation: Any = float
    default: Value | None = None

    @property
    def takes_text(self) -> bool:
        return _takes_text(self.annotation)

    def read(self, written: Value) -> Value:
        """The checked value of what a user wrote. Raises ValueError with the cause."""
        adapter = _adapter(self.annotation)
        number = to_number(written) if isinstance(written, str) else written
        try:
            value: Value = adapter.validate_python(written if self.takes_text or number is None else number)
        except ValidationError as error:
            problem = error.errors()[0]
        else:
            if not isinstance(value, float) or to_number(repr(value)) is not None:
                return value
            raise ValueError(f"{self.name} is '{written}', which is not a finite number")
        if problem["type"] == "literal_error":
            hint = nearest(str(written), map(str, adapter.json_schema().get("enum", ())))
            raise ValueError(f"{self.name} cannot be '{written}'. {hint}")
        if problem["type"] == "float_parsing":
            raise ValueError(f"{self.name} is '{written}', which is not a number; write it like 5.5f, 10u or 1e-5")
        raise ValueError(f"{self.name} is '{written}', but {problem['msg'].replace('Input should', 'must')}")


@functools.cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


@functools.cache
def _takes_text(annotation: Any) -> bool:
    return _adapter(annotation).json_schema().get("type") in ("string", "boolean")


@dataclass(frozen=True)
class NetlistCircuit:
    """Its parameters are its top-level `.param` names."""

    path: Path
    _decks: dict[int, tuple[object, Deck]] = dataclasses.field(default_factory=dict, compare=False)

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return NetlistCircuit, (self.path,)

    def parameters(self, kit: tuple[Card, ...]) -> dict[str, Parameter]:
        of_kit = {card.origin for card in kit}
        own = (card for card in self.deck({}, kit).top.cards if card.name == ".param" and card.origin not in of_kit)
        pairs = (card.body.split("=", 1) for card in own)
        return {
            name: Parameter(name, default=to_number(text, any_unit=True)) for name, text in pairs if "(" not in name
        }

    def deck(self, values: Mapping[str, Value], kit: tuple[Card, ...]) -> Deck:
        if id(kit) not in self._decks:
            self._decks[id(kit)] = kit, parse_deck(read_text(self.path), str(self.path), self.path.parent, kit)
        return self._decks[id(kit)][1].with_parameters({name: float(value) for name, value in values.items()})


@dataclass(frozen=True)
class BenchCircuit:
    """A function that returns a PySpice circuit, or a deck's text.

    It takes keyword parameters with defaults, or one dataclass whose fields have defaults.
    """

    reference: str
    folder: Path
    origin: Origin

    def parameters(self, kit: tuple[Card, ...]) -> dict[str, Parameter]:
        function, holder = self._load()
        hints = get_type_hints(holder or function, include_extras=True)
        found = {}
        for name, parameter in inspect.signature(holder or function).parameters.items():
            if parameter.default is inspect.Parameter.empty:
                raise InputError(f"the parameter '{name}' of {self.reference} needs a default", self.origin)
            guessed = type(parameter.default) if isinstance(parameter.default, str | bool) else float
            found[name] = Parameter(name, hints.get(name, guessed), parameter.default)
        return found

    def deck(self, values: Mapping[str, Value], kit: tuple[Card, ...]) -> Deck:
        function, holder = self._load()
        try:
            circuit = function(holder(**values)) if holder else function(**values)
        except PixelspiceError:
            raise
        except ValueError as error:  # a bench's way of refusing a combination of values
            raise InputError(f"{self.reference}: {error}", self.origin) from error
        except Exception as error:
            raise user_code_error(error, self.origin) from error
        return parse_deck(str(circuit), f"the deck of {self.reference}", self.folder, kit)

    def _load(self) -> tuple[Callable[..., object], type | None]:
        function = load_function(self.reference, self.folder, self.origin)
        types = [hint for name, hint in get_type_hints(function).items() if name != "return"]
        holds_all = len(types) == 1 and isinstance(types[0], type) and dataclasses.is_dataclass(types[0])
        return function, types[0] if holds_all else None
