"""Cases for the sizing tests."""

from importlib.resources import files

import pytest

from icemill.cases.load import load_case

# Curves that are straight lines, so that the tests can solve the balance by themselves.
POD = """
format = 1
[propeller]
diameter = "5 m"
blades = 4
pitch_ratio = 1.0
blade_thickness = "100 mm"
open_water = [[0.0, 0.45, 0.06], [0.3, 0.33, 0.045], [0.6, 0.21, 0.03], [0.9, 0.09, 0.015], [1.125, 0.0, 0.00375]]
[drive]
power = "10 MW"
[ice]
strength = "2.5 MPa"
consolidated_thickness = "2 m"
[sizing]
speed = "3 m/s"
"""


@pytest.fixture(autouse=True)
def few_points(monkeypatch):
    """Curves and bands with fewer points, each as accurate as ever, keep the tests short."""
    monkeypatch.setattr("icemill.studies.sizing.steady._CURVE_POINTS", 5)
    monkeypatch.setattr("icemill.studies.sizing.level_ice._POINTS", 5)
    monkeypatch.setattr("icemill.studies.sizing.chart._STEPS", 1)


@pytest.fixture
def pod(tmp_path):
    """A propeller and a power, with no torque limit, ship or shaftline."""
    path = tmp_path / "pod.toml"
    path.write_text(POD)
    return lambda *overrides: load_case(path, overrides)


@pytest.fixture
def icebreaker_without(tmp_path):
    """The icebreaker under the paper's method, less the lines that start with any of these."""

    def load(*starts, overrides=()):
        lines = files("icemill.cases.examples").joinpath("icebreaker.toml").read_text("utf-8").splitlines()
        path = tmp_path / "icebreaker.toml"
        path.write_text("\n".join(line for line in lines if not line.startswith(starts)), "utf-8")
        return load_case(path, ("transit.method=paper", "drive.max_speed=300 rpm", *overrides))

    return load
