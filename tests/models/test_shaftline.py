"""The expected sets are read off the line: engine – coupling – pinion : wheel – shaft – propeller."""

from icemill.models.shaftline import Gear, Mass, Section, Shaftline, Spring


def test_which_masses_stay_joined_to_the_propeller():
    coupling = Spring("coupling", "engine", "pinion", (Section(1e6),))
    shaft = Spring("shaft", "wheel", "propeller", (Section(1e7),))
    gear = Gear("pinion", "wheel", 4.0)
    masses = tuple(Mass(name, 1.0) for name in ("engine", "pinion", "wheel", "propeller"))
    line = Shaftline(masses, (coupling, shaft), (gear,), drive="engine", propeller="propeller")
    assert line.joined_to_propeller(without=[coupling]) == {"pinion", "wheel", "propeller"}
    assert line.joined_to_propeller(without=[gear, coupling]) == {"wheel", "propeller"}
    assert line.joined_to_propeller(without=[shaft]) == {"propeller"}
