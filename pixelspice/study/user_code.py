"""Load a function that a study names as `module:function`, and report its faults without a traceback."""

import functools
import importlib
import inspect
import re
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from pixelspice.errors import InputError, Origin, nearest
from pixelspice.snapshot import is_file
from pixelspice.textfile import read_text


def load_function(reference: str, folder: Path, origin: Origin) -> Callable[..., Any]:
    """A file `module.py` in `folder` comes before an installed module."""
    module_name, _, function_name = reference.rpartition(":")
    if not module_name:
        raise InputError(f"write module:function, not '{reference}'", origin)
    beside = folder / f"{module_name.removesuffix('.py')}.py"
    try:
        module = _file_module(beside, read_text(beside)) if is_file(beside) else None
        module = module or importlib.import_module(module_name)
    except Exception as error:
        raise user_code_error(error, origin) from error
    function = getattr(module, function_name, None)
    if not callable(function):
        hint = nearest(function_name, (name for name, _ in inspect.getmembers(module, inspect.isfunction)))
        raise InputError(f"{module_name} has no function '{function_name}'. {hint}", origin)
    return function


def source_files(reference: str, folder: Path) -> list[Path]:
    """The file of a loaded function's module; if that is in a package, all the package's files."""
    module_name = reference.rpartition(":")[0]
    if is_file(beside := folder / f"{module_name.removesuffix('.py')}.py"):
        return [beside]
    module = sys.modules.get(module_name.partition(".")[0])
    if module is None or module.__file__ is None:
        return []
    own = Path(module.__file__)
    return sorted(own.parent.rglob("*.py")) if hasattr(module, "__path__") else [own]


@functools.cache
def _file_module(path: Path, source: str) -> ModuleType:
    name = f"pixelspice_bench_{abs(hash((path, source)))}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


def user_code_error(error: Exception, fallback: Origin) -> InputError:
    """Blame the last line of the user's own that ran."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [f for f in frames if f.filename != __file__ and not re.search(r"^<|site-packages|importlib", f.filename)]
    origin = Origin(own[-1].filename, own[-1].lineno or 0) if own else fallback
    if isinstance(error, SyntaxError):
        origin = Origin(error.filename or fallback.file, error.lineno or 0)
    return InputError(f"{type(error).__name__}: {error}", origin)
