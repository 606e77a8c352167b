"""Where the shipped netlists, studies and reference tables are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

NETLISTS = _ROOT / "netlists"
KITS = NETLISTS / "kits"
ANALYSES = _ROOT / "analyses"
PAPERS = _ROOT / "results" / "reference"
GOLDENS = _ROOT / "results" / "golden"
