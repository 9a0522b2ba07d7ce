import pytest

from icemill.cases import text
from icemill.cases.text import read_text
from icemill.errors import InputError

WORDS = 'inertia = "12 kg·m²"\nangle = "3°"\n'


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "case.toml").write_bytes(data)
        return tmp_path / "case.toml"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_read_alike(saved, encoding, newline):
    assert read_text(saved(WORDS.replace("\n", newline).encode(encoding)), warn=pytest.fail) == WORDS


def test_a_guess_that_affects_letters_is_reported(saved):
    warnings = []
    assert read_text(saved("Jää".encode("cp1252")), warn=warnings.append) == "Jää"
    assert 'read as Windows-1252. If "Jää" looks wrong' in warnings[0]


def test_another_code_page_is_read_when_named(saved):
    assert read_text(saved("Гребной винт".encode("cp1251")), "cp1251") == "Гребной винт"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("a\nГребной винт".encode("cp1251"), None, "line 2: the encoding is neither"),
        ("m²".encode() + " m²".encode("cp1252"), None, "mixes UTF-8 with another"),
        (b"\x89HDF\r\n\x1a\n\x00\x00\x01", None, "not a text file"),
        (b"\xff\xfea\x00b", None, "not valid utf-16"),
        (b"a", "klingon", '"klingon" is not a text encoding'),
    ],
)
def test_what_cannot_be_decoded_is_refused(saved, data, encoding, message):
    with pytest.raises(InputError, match=message):
        read_text(saved(data), encoding)


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(saved, tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_text(tmp_path / "absent.toml")
    with pytest.raises(InputError, match=r"is a folder|cannot be read"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="limit of 20 MB"):
        read_text(saved(b" " * (text.MAX_FILE_BYTES + 1)))
