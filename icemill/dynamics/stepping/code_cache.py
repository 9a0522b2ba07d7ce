"""Keeps machine code in the user's own folder, in place of Numba's cache.

Numba's fails on a damaged file or a full disk, and cannot read a folder that it cannot write. Its index can also point
at the wrong code after two processes have compiled at once. Here each entry is one file, with a checksum and no index.
"""

import hashlib
import logging
import os
import pickle
import sys
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from icemill.files import replace_file

_LOG = logging.getLogger("icemill")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    return Path(os.environ.get("ICEMILL_CACHE") or platformdirs.user_cache_dir("icemill", appauthor=False))


class CodeCache(NullCache):  # type: ignore[misc]
    """The compiled forms of one function. Whatever cannot be read or written is done without.

    `fingerprint` stands for all that the code is made from. With another, it is compiled again.
    """

    def __init__(self, folder: Path, fingerprint: bytes) -> None:
        self._folder, self._fingerprint = folder, fingerprint

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        content = self.read(self._name(signature, context.codegen()))
        if content is None:
            _LOG.info("Compiling the solver. This takes some seconds, and later runs reuse it.")
            return None
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses that hold only in this process
            self.write(self._name(signature, compiled.codegen), dumps(compiled._reduce()))

    def read(self, name: str) -> bytes | None:
        """An entry, or None if it is missing or damaged."""
        try:
            stored = (self._folder / name).read_bytes()
        except OSError:
            return None
        content = stored[_CHECKSUM_BYTES:]
        return content if hashlib.sha256(content).digest() == stored[:_CHECKSUM_BYTES] else None

    def write(self, name: str, content: bytes) -> None:
        """Store an entry, or say why the next run will compile again."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            replace_file(self._folder / name, hashlib.sha256(content).digest() + content)
        except OSError as error:
            _LOG.info(
                "Cannot write to %s (%s), so every run compiles. Set ICEMILL_CACHE to a folder that you can write.",
                self._folder,
                error.strerror,
            )

    def _name(self, signature: Any, codegen: Any) -> str:
        """The processor counts too, as machines may share a home folder."""
        made_for = _spelt_out(signature), codegen.magic_tuple(), numba.__version__, sys.implementation.cache_tag
        return f"{hashlib.sha256(repr(made_for).encode() + self._fingerprint).hexdigest()[:32]}.nbc"


def _spelt_out(kinds: Any) -> list[Any]:
    """Types with the fields of their named tuples, which Numba's own names for them leave out."""
    return [(kind, getattr(kind, "fields", ()), _spelt_out(getattr(kind, "types", ()))) for kind in kinds]
