"""A case and its tables with every habit of a European spreadsheet at once, through the command line."""

from pathlib import Path

import pytest

CLEAN = {
    "line.csv": "name,inertia [kg*m^2],stiffness [MN*m/rad]\nrotor,12000.5,200\nflange,600,125\npropeller,24000,\n",
    "keel.csv": "position [m],depth [m]\n-2.5,0\n20,4.25\n1250.5,0\n",
    "case.toml": 'format = 1\n[shaftline]\ntable = "line.csv"\n[ice]\nprofile = "keel.csv"\n'
    '[ship]\nentrance_angle = "22.5 deg"\n[transit]\npower = "8775 kW"\n',
}
SAVED = {
    "line.csv": "Massendaten, Werft Süd;;\n;;\nNAME;Inertia;FLEXIBILITY\n;kg·m²;µrad/Nm\nrotor;12 000,5;0,005\n;;\n"
    "flange;600;0,008\npropeller;24\xa0000;\n;;\nNote: with water;;\n",
    "keel.csv": "Ridge 4\nPosition (m)\tDEPTH (cm)\n–2,5\t0\n20\t425\n1 250,5\t0\n\nSource: sonar\n",
    "case.toml": CLEAN["case.toml"].replace("22.5 deg", "22,5°").replace("8775", "8 775"),
}


def modes(cli, files, encoding="utf-8", newline="\n"):
    for name, text in files.items():
        Path(name).write_text(text, encoding, newline=newline)
    return cli("modes", "case.toml", "--json").json


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_saved_files_give_the_same_case_and_frequencies_as_clean_ones(cli, encoding):
    clean, saved = modes(cli, CLEAN), modes(cli, SAVED, encoding, "\r\n")
    assert saved["frequencies"] == pytest.approx(clean["frequencies"], rel=1e-12)
    assert modes(cli, SAVED | {"line.csv": CLEAN["line.csv"]}, encoding, "\r\n")["case_hash"] == clean["case_hash"]
