import pytest
from circuits import BSIM4, hard_reset

import pixelspice


@pytest.mark.parametrize("corner", ["tt", "ff", "ss", "fs", "sf"])
@pytest.mark.parametrize(("width", "length", "drain", "body"), [("0.22u", "0.35u", 1.5, 1.8), ("10u", "4u", 0.3, 0)])
def test_generic_process_is_physical(corner, width, length, drain, body):
    table = pixelspice.audit_models(corner=corner, width=width, length=length, drain_v=drain, body_v=body)
    assert list(table["model"]) == ["generic_nmos", "generic_pmos"]
    assert list(table["fully_on"]) == pytest.approx([1, 1], abs=0.01)
    assert list(table["weak_inversion"]) == pytest.approx([1, 1], abs=0.1)


def test_file_of_cards(write, tmp_path):
    cards = write(
        "cards.lib", BSIM4 + BSIM4.replace("nch", "loud").replace("rsh=0", "ntnoi=2") + ".MODEL crude PMOS(level=1)"
    )
    table = pixelspice.audit_models(cards, plot=tmp_path / "audit.png").set_index("model")
    assert table["passed"].to_dict() == {"nch": True, "loud": False, "crude": False}
    assert table.loc["loud", "fully_on"] == pytest.approx(2 * table.loc["nch", "fully_on"])
    assert table.loc["crude", "fully_on"] == 0
    assert (tmp_path / "audit.png").read_bytes().startswith(b"\x89PNG")


def test_deck_is_audited_at_its_own_sizes(write):
    assert list(pixelspice.audit_models(write("deck.cir", "title\n" + hard_reset()))["device"]) == ["mrst"]


def test_nothing_to_audit(write):
    with pytest.raises(pixelspice.InputError, match="no four-terminal MOSFET"):
        pixelspice.audit_models(write("deck.cir", "title\nR1 a 0 1k"))
