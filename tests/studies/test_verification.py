"""The suite's expected values are closed forms, publications and SciPy; each comparison names its own."""

from dataclasses import replace

from icemill import load_result
from icemill.studies import verification


def test_every_comparison_agrees(cli, tmp_path):
    done = cli("verify", "--out", "checked")
    comparisons = load_result(tmp_path / "checked" / "results.h5").comparisons
    assert [one.name for one in comparisons if not one.passed] == []
    assert done.code == 0
    assert f"All {len(comparisons)} comparisons agree" in done.stdout
    assert {"fleet.csv", "fleet.png"} <= {path.name for path in (tmp_path / "checked").iterdir()}
    for subject in (
        "half-sine",
        "order of convergence",
        "V^0.66",
        "Energy",
        "SciPy",
        "rigid",
        "Uikku",
        "Four quadrants",
        "Vasily Dinkov",
        "No timed passage",
        "Sample ship 9",
    ):
        assert subject in done.stdout


def test_a_wrong_formula_fails_the_command(cli, monkeypatch):
    right = verification.level_ice_resistance
    monkeypatch.setattr(verification, "level_ice_resistance", lambda *given: 1.1 * right(*given))
    monkeypatch.setattr(verification, "GROUPS", (verification.level_ice, verification.sample_ships))
    done = cli("verify")
    assert done.code == 1
    assert "10 of 19 comparisons are out of tolerance" in done.stdout
    assert cli("verify", "--json").json["passed"] is False


def test_a_value_that_is_not_a_number_never_passes():
    assert not replace(next(verification.sample_ships()), computed=float("nan")).passed
