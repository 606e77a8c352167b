import csv

import pytest
from circuits import CASES, RC_SIGMA

import pixelspice

ROWS = list(csv.DictReader((CASES / "noise" / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['deck']}-{row['at']}-{row['minus_at']}")
def test_expected_value(row, request, monkeypatch):
    if row["deck"].startswith("gf180"):
        monkeypatch.setenv("GF180_MODELS", str(request.getfixturevalue("gf180")))
    result = pixelspice.sampled_noise(
        CASES / "noise" / row["deck"], row["node"], row["at"], minus_at=row["minus_at"] or None
    )
    assert getattr(result, row["field"]) == pytest.approx(float(row["value"]), rel=float(row["tolerance"]))
    assert sum(result.contributions.values()) == pytest.approx(1)
    assert result.warnings == []


@pytest.mark.parametrize(
    "name", ["comma_params.cir", "control_block.cir", "ltspice_export.net", "spaced_path.cir", "utf16.cir"]
)
def test_deck_as_saved(name, tmp_path):
    assert pixelspice.sampled_noise(CASES / "decks" / name, "out", "20n").sigma_v == pytest.approx(RC_SIGMA, rel=1e-3)
    assert not [*tmp_path.rglob("control_block_ran"), *CASES.rglob("control_block_ran")]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("bad_missing_include.cir", r"line 2: cannot find the included file '/pdks/absent/design.spice'"),
        ("bad_no_capacitor.cir", r"'out' has no bandwidth limit.*capacitance"),
        ("bad_source_loop.cir", r"line 4: v2, v1 form a loop of voltage sources"),
    ],
)
def test_bad_deck(name, cause):
    with pytest.raises(pixelspice.InputError, match=f"{name}.*{cause}"):
        pixelspice.sampled_noise(CASES / "decks" / name, "out", "20n")
