"""Reading a case file. Expected values are the file's own, converted to SI separately."""

import math
import pickle

import pytest

from icemill.cases import limits
from icemill.cases.examples import copy_example, example_names, example_path, list_examples
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError, InputError

ICEBREAKER = example_path("icebreaker").read_text("utf-8")


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "ship.toml").write_bytes(text.encode(encoding))
        return tmp_path / "ship.toml"

    return save


def test_values_are_held_in_si():
    case = load_case("icebreaker")
    assert case.drive.power == 8_775_000
    assert case.propeller.nominal_speed == pytest.approx(165 * math.pi / 30)
    assert case.transit.entry_speed == pytest.approx(9 * 1852 / 3600)
    assert case.ice.ridge[0].keel_angle == pytest.approx(math.radians(25))
    assert case.shaftline.spring[1].from_ == "flange"


@pytest.mark.parametrize("name", example_names())
def test_an_example_is_plausible_described_and_survives_being_resolved(name):
    case = load_case(name)
    assert Inputs(case).warnings == ()
    assert list_examples()[name][0].isalnum()
    assert Case.from_resolved(case.resolved()).resolved() == case.resolved()
    assert pickle.loads(pickle.dumps(case)).fingerprint() == case.fingerprint()


def test_copying_an_example_keeps_an_existing_file(tmp_path):
    copy = copy_example("Tanker", tmp_path)
    assert load_case(copy).fingerprint() == load_case("tanker").fingerprint()
    copy.write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        copy_example("tanker", tmp_path)
    assert copy.read_text() == "mine"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(saved, encoding):
    text = ICEBREAKER.replace("\n", "\r\n").replace("kg*m^2", "kg·m²").replace(" deg", "°")
    assert load_case(saved(text, encoding)).fingerprint() == load_case("icebreaker").fingerprint()


def test_pasted_spaces_and_accents_read_as_typed_ones(saved):
    typed = load_case(saved(ICEBREAKER.replace("flange", "br\u00fccke"))).fingerprint()
    pasted = ICEBREAKER.replace("flange", "bru\u0308cke", 1).replace("flange", "br\u00fccke").replace(" ", "\xa0")
    assert load_case(saved(pasted)).fingerprint() == typed


def test_an_empty_file_is_refused(saved):
    with pytest.raises(InputError, match="is empty"):
        load_case(saved("\n"))


def test_the_hash_follows_values_and_not_their_spelling():
    case = load_case("icebreaker")
    same = {"propeller.diameter": "4500 mm", "rules.ice_class": "polar class 3", "propeller.ducted": False}
    assert case.with_values(same).fingerprint() == case.fingerprint()
    assert case.with_values({"propeller.diameter": "4501 mm"}).fingerprint() != case.fingerprint()
    assert case.with_values({"propeller.ducted": True}).fingerprint() != case.fingerprint()


def test_a_case_without_a_name_takes_its_file_s(saved):
    assert load_case(saved("format = 1")).title == "ship"


def test_a_file_comes_before_an_example_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tanker").write_text('name = "mine"')
    (tmp_path / "icebreaker").mkdir()
    assert load_case("tanker").title == "mine"
    assert load_case("icebreaker").propeller.diameter == 4.5


def test_a_missing_file_lists_the_examples():
    with pytest.raises(InputError, match=r'no file or example named "icebraker".*icebreaker'):
        load_case("icebraker")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("diameter = 4.5 m", "goes in quotes"),
        ("diameter = “4.5 m”", "straight quotes"),
        ("area_ratio = 0,7", "decimal point"),
        ("ducted = True", "lower case"),
        ("profile = sharp", "Text goes in quotes"),
        ('open_water = "C:\\data\\x.csv"', "forward slashes"),
        ("blades = 5", "only once"),
    ],
)
def test_a_file_that_is_not_toml_shows_the_line_and_its_cause(saved, line, hint):
    with pytest.raises(InputError, match=r"is not a TOML case file.*line 3") as error:
        load_case(saved(f"[propeller]\nblades = 4\n{line}\n"))
    assert line in str(error.value)
    assert hint in str(error.value)


def test_a_newer_format_is_the_only_fault_reported(saved):
    with pytest.raises(CaseError, match="format: found 2, but this icemill reads format 1") as error:
        load_case(saved("format = 2\n[sails]\narea = 3"))
    assert len(error.value.faults) == 1


def test_a_file_past_the_size_limit_is_refused(saved):
    with pytest.raises(InputError, match="the limit for a case file is 10 MB"):
        load_case(saved("#" * (limits.MAX_CASE_BYTES + 1)))


def test_a_results_file_given_as_the_case_is_named_for_what_it_is(tmp_path):
    (tmp_path / "results.h5").write_bytes(b"\x89HDF")
    with pytest.raises(InputError, match="holds results, not a case"):
        load_case(tmp_path / "results.h5")
