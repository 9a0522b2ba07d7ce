"""Released files open, whole. Each `format-N` folder was written by a release, and is never written again.

The expected values are the files' own, read with h5py alone.
"""

import io
from pathlib import Path

import h5py
import numpy as np
import pytest

import icemill
from icemill.cases.schema.case import FORMAT
from icemill.results.hdf5 import result_bytes
from icemill.results.storage import FORMAT_VERSION

HERE = Path(__file__).parent
RESULTS = sorted(HERE.glob("format-*/*.h5"))


def contents(source):
    found = {}

    def note(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = None if item.shape is None else item[()], item.attrs.get("unit")

    with h5py.File(source) as file:
        file.visititems(note)
    return found


def test_the_present_formats_have_a_case_and_a_file_of_each_kind():
    exported = [getattr(icemill, name) for name in icemill.__all__ if name.endswith("Result") and name != "Result"]
    assert {path.stem for path in (HERE / f"format-{FORMAT_VERSION}").glob("*.h5")} == {cls.kind for cls in exported}
    assert (HERE / f"format-{FORMAT}" / "case.toml").is_file()


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_results_file_opens_with_every_value(path):
    result = icemill.load_result(path)
    assert result.kind == path.stem
    stored, kept = contents(path), contents(io.BytesIO(result_bytes(result)))
    assert stored.keys() <= kept.keys()
    np.testing.assert_equal({name: kept[name] for name in stored}, stored)
    assert result.to_json()["case_hash"] == stored["basis/case_hash"][0].decode()
    assert all(result.tables().values())


@pytest.mark.parametrize("path", sorted(HERE.glob("format-*/case.toml")), ids=lambda path: path.parent.name)
def test_a_case_file_means_what_it_meant(path):
    case, then = icemill.load_case(path), icemill.load_result(path.with_name("modes.h5")).basis
    now = case.resolved()
    for key, setting in then.case.items():
        is_real = np.asarray(setting.value).dtype.kind == "f"
        assert now[key] == (pytest.approx(setting.value, rel=1e-12) if is_real else setting.value), key
    # `icemill check` accepts stored results by this hash.
    assert case.fingerprint() == then.case_hash
    assert (
        icemill.Case.from_resolved({key: one.value for key, one in then.case.items()}).fingerprint() == then.case_hash
    )


@pytest.mark.parametrize("folder", sorted(HERE.glob("format-*")), ids=lambda path: path.name)
def test_a_case_file_gives_the_answers_that_it_gave(folder):
    """A changed default would show here. So would a corrected result, which is no break: then say so in this test.

    The upgrade page's keys restore the first release's ice model and its drive's damping.
    """
    case = icemill.load_case(folder / "case.toml", {"transit.method": "paper", "drive.damps_vibration": True})
    for kind, study, names in (
        ("modes", icemill.find_modes, ["frequencies"]),
        ("transit", icemill.simulate_transit, ["min_ship_speed", "overtorque", "q_peak"]),
        ("loads", icemill.design_loads, ["f_b", "f_f", "q_max", "t_r", "n_ice", "thruster", "abs"]),
        ("spectrum", icemill.lifetime_spectrum, ["total_loads", "max_range"]),
    ):
        then, now = icemill.load_result(folder / f"{kind}.h5").to_json(), study(case).to_json()
        for name in names:
            assert now[name] == pytest.approx(then[name], rel=0.005), name
