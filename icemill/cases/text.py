"""The one place where a user's file is opened and decoded."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from icemill.errors import InputError

MAX_FILE_BYTES = 20_000_000

Warn = Callable[[str], None]

# UTF-32 first, as its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Cyrillic, Greek and East Asian text gives runs of accented letters when it is read as Western.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0°²³µ·×–—]{4}")
_ACCENTED = re.compile(r"\w*[^\W\x00-\x7f²³¹µº]\w*")


def read_bytes(path: str | Path) -> bytes:
    """The contents of a file within the size limit. Raises InputError."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Name a file.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB for an input file.")
    return data


def read_text(path: str | Path, encoding: str | None = None, *, warn: Warn | None = None) -> str:
    """The text of a file, with "\\n" between its lines. Raises InputError.

    A byte-order mark decides the encoding; then `encoding`; then UTF-16 or UTF-8, which show themselves.
    What is left is read as Windows-1252, and `warn` is told if that choice affects any letter.
    """
    return decode(read_bytes(path), str(path), encoding, warn=warn)


def decode(data: bytes, source: str, encoding: str | None = None, *, warn: Warn | None = None) -> str:
    """Decode a file's contents as `read_text` does. `source` names the file in messages."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding or _unmarked_utf16(data))
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f'{source}: "{encoding}" is not a text encoding. Use a name such as "cp1251".') from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{source} is not valid {encoding} text. Save it again as UTF-8.") from None
        text = _western(data, source, warn)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    _refuse_binary(text, source)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _western(data: bytes, source: str, warn: Warn | None) -> str:
    text = data.decode("cp1252", errors="replace")
    _refuse_binary(text.rstrip("\x1a\x00"), source)
    if foreign := re.search("\ufffd", text) or _NOT_WESTERN.search(text):
        line = text.count("\n", 0, foreign.start()) + 1
        raise InputError(
            f"{source}, line {line}: the encoding is neither Unicode nor the Western Windows code page. "
            "Save the file as UTF-8."
        )
    if re.search(rb"[\xc2\xc3][\xa0-\xbf]", data):
        raise InputError(f"{source} mixes UTF-8 with another encoding. Check its special signs, and save it as UTF-8.")
    if warn and (word := _ACCENTED.search(re.sub(r"\w{80,}", "", text))):
        warn(f'{source} is not UTF-8 and was read as Windows-1252. If "{word[0]}" looks wrong, save it as UTF-8.')
    return text


def _refuse_binary(text: str, source: str) -> None:
    if _CONTROL.search(text):
        raise InputError(f"{source} is not a text file. Save it as plain text in UTF-8.")
