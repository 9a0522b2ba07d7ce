"""Results files give back what was put in, explain themselves to plain h5py, and refuse what they cannot read."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum
from typing import Any, ClassVar, Literal, NamedTuple

import h5py
import numpy as np
import pytest
from numpy.typing import NDArray

from icemill.errors import InputError
from icemill.results.base import Basis, Default, Result, Setting, measured
from icemill.results.storage import load_result
from icemill.version import __version__

AWKWARD = ["z/last", "", ".", "..", "%2F", "%", "вал №1", "=1+1", "(name)", "nul\0", "\udcff", "a first"]


class Status(Enum):
    PASS = "pass"
    FAIL = "fail"


class Level(IntEnum):
    LOW = 0
    HIGH = 1


class Span(NamedTuple):
    start: float
    status: Status


@dataclass(frozen=True)
class Peak:
    name: str
    torque: float | None = measured("N*m")
    status: Status = Status.PASS
    spans: tuple[Span, ...] = ()


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True, eq=False)
class Trace:
    speed: NDArray[np.float64] = measured("m/s")
    torques: dict[str, NDArray[np.float64]] = measured("N*m", default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Sample(Result):
    kind: ClassVar[str] = "storage sample"

    histories: Trace | None = None
    traces: tuple[Trace, ...] = ()
    peaks: tuple[Peak, ...] = ()
    by_name: dict[str, Peak] = field(default_factory=dict)
    by_order: dict[int, tuple[float, str]] = field(default_factory=dict)
    by_status: dict[Status, Level] = field(default_factory=dict)
    mixed: tuple[Peak | Note | None, ...] = ()
    side: Literal["port", "starboard"] = "port"
    margin: float | None = 1.5
    anything: Any = None

    def summary(self):
        return {"peaks": self.peaks, "anything": self.anything}


BASIS = Basis(
    case_name="Ледокол",
    case={"propeller.diameter": Setting(4.5, "m"), "ice.profile.depth": Setting((0.0, 5.0), "m"), "x": Setting(True)},
    case_hash="abc",
    defaults=(Default("ice.strength", 2.1e6, "Pa"), Default("propeller.profile", "blunt", why="the usual")),
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.h5"


def through_a_file(path, **values):
    Sample(basis=BASIS, **values).save(path)
    return load_result(path)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"warnings": tuple(AWKWARD), "side": "starboard", "margin": None},
        {"peaks": (Peak("a", 1.0, Status.FAIL, (Span(0.5, Status.FAIL),)), Peak("b", None))},
        {"by_name": {name: Peak(name, 2.0) for name in AWKWARD}},
        {"by_order": {4: (0.1, "x"), 1: (math.inf, "")}, "by_status": {Status.FAIL: Level.LOW}},
        {"mixed": (Note("n"), None, Peak("p", 3.0))},
        {"anything": {name: (1, 2.5, True, None, name) for name in AWKWARD}},
        {"anything": (2**100, 1 + 2j, ((), (1.0,), (2.0, 3.0)), "nul\0")},
        {"anything": 2**100},
        {"anything": ((True, False), (True,))},
    ],
)
def test_records_come_back_equal_in_type_and_order(path, values):
    assert repr(through_a_file(path, **values)) == repr(Sample(basis=BASIS, **values))


@pytest.mark.parametrize(
    "array",
    [np.array(2.0), np.empty((0, 2)), np.eye(20), np.array([1j, np.nan]), np.array([True]), np.array(["é", "b"])],
)
def test_arrays_keep_shape_type_and_values(path, array):
    np.testing.assert_array_equal(through_a_file(path, anything=array).anything, array, strict=True)


@pytest.mark.parametrize("lengths", [(3, 3), (3, 200)])
def test_records_of_arrays_come_back(path, lengths):
    traces = tuple(Trace(np.arange(float(n)), {name: np.full(n, 7.0) for name in AWKWARD}) for n in lengths)
    for read, written in zip(through_a_file(path, traces=traces).traces, traces, strict=True):
        np.testing.assert_array_equal(read.speed, written.speed)
        assert list(read.torques) == AWKWARD
        np.testing.assert_array_equal(read.torques["z/last"], written.torques["z/last"])


def test_plain_h5py_finds_the_header_the_case_and_each_unit(path):
    Sample(basis=BASIS, histories=Trace(np.array([4.0, 3.0]), {"a/b": np.ones(2)})).save(path)
    with h5py.File(path) as file:
        header = {"format": "icemill results", "format_version": 1, "icemill_version": __version__}
        assert dict(file.attrs) == header | {"kind": "storage sample"}
        assert file["histories/speed"][:].tolist() == [4.0, 3.0]
        assert file["histories/speed"].attrs["unit"] == "m/s"
        assert file["histories/torques/a%2Fb"].attrs["unit"] == "N*m"
        case = [file["basis/case"][column].asstr()[1] for column in ("(name)", "value", "unit")]
        assert case == ["ice.profile.depth", "[0.0, 5.0]", "m"]


def test_the_number_of_hdf5_objects_does_not_grow_with_the_number_of_records(path):
    def objects(count):
        peaks = tuple(Peak(f"p{i}", i or None, spans=(Span(i, Status.PASS),)) for i in range(count))
        assert through_a_file(path, peaks=peaks, by_name={peak.name: peak for peak in peaks}).peaks == peaks
        names = []
        with h5py.File(path) as file:
            file.visit(names.append)
        return names

    assert objects(2000) == objects(3)


def test_a_field_that_an_old_file_lacks_takes_its_default_and_an_unknown_one_is_ignored(path):
    Sample(basis=BASIS, margin=9.0, peaks=(Peak("a", 1.0, Status.FAIL),)).save(path)
    with h5py.File(path, "r+") as file:
        del file["margin"], file["peaks/status"]
        file["added_later"] = 1.0
    assert load_result(path) == Sample(basis=BASIS, margin=1.5, peaks=(Peak("a", 1.0, Status.PASS),))


def test_a_folder_stands_for_its_results_file(path):
    assert through_a_file(path) == load_result(path.parent)


@pytest.mark.parametrize("share", [0, 0.0005, 0.1, 0.5, 0.999])
def test_a_truncated_file_is_refused(path, share):
    Sample(basis=BASIS).save(path)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=r"results\.h5 is damaged or cut short.*run its case again"):
        load_result(path)


def test_a_changed_byte_in_a_history_is_noticed(path):
    speed = np.linspace(1, 2, 500)
    Sample(basis=BASIS, histories=Trace(speed)).save(path)
    path.write_bytes(path.read_bytes().replace(speed[77].tobytes(), speed[78].tobytes()))
    with pytest.raises(InputError, match="damaged"):
        load_result(path)


def test_a_changed_byte_anywhere_is_noticed_before_hdf5_can_misread_it(path):
    Sample(basis=BASIS).save(path)
    whole = path.read_bytes()
    for at in range(8, len(whole) - 47, 97):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
        with pytest.raises(InputError, match="checksum"):
            load_result(path)


def test_missing_and_foreign_files_are_refused(path):
    with pytest.raises(InputError, match=r"Cannot read .*results\.h5: No such file"):
        load_result(path)
    path.write_text("format = 1")
    with pytest.raises(InputError, match="it is not HDF5"):
        load_result(path)
    with h5py.File(path, "w") as file:
        file["x"] = 1
    with pytest.raises(InputError, match="an HDF5 file, but not one of icemill's"):
        load_result(path)


@pytest.mark.parametrize(
    ("header", "message"),
    [({"format_version": 2}, "in format 2, which is newer"), ({"kind": "files"}, "kind 'files'.*does not know")],
)
def test_a_newer_file_asks_for_an_upgrade(path, header, message):
    Sample(basis=BASIS).save(path)
    with h5py.File(path, "r+") as file:
        file.attrs.update(header, icemill_version="9.0")
    with pytest.raises(InputError, match=f"written by icemill 9.0 .*{message}.*Upgrade icemill"):
        load_result(path)


def test_a_result_that_cannot_be_stored_leaves_the_earlier_file(path):
    earlier = through_a_file(path)
    with pytest.raises(TypeError, match="cannot store a object"):
        replace(earlier, anything=object()).save(path)
    assert load_result(path) == earlier


def test_json_is_plain_and_has_null_for_what_is_not_finite():
    anything = (np.array([1.0, np.nan]), np.float32(0.5), np.bool_(True), -math.inf)
    content = Sample(basis=BASIS, warnings=("w",), peaks=(Peak("a", 2.0),), anything=anything).to_json()
    assert repr(content["anything"]) == "[[1.0, None], 0.5, True, None]"
    assert content["peaks"] == [{"name": "a", "torque": 2.0, "status": "pass", "spans": []}]
    assert content["warnings"] == ["w"]
    assert content["defaults"][0] == {"key": "ice.strength", "value": 2.1e6, "unit": "Pa", "why": ""}
