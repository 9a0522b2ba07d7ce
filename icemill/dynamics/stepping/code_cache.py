"""Keeps machine code in the user's own folder, in place of Numba's cache.

Numba's fails on a damaged file or a full disk, and cannot read a folder that it cannot write. Its index can also point
at the wrong code after two processes have compiled at once. Here each entry is one file, with a checksum and no index.
"""

import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

_LOG = logging.getLogger("icemill")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    return Path(os.environ.get("ICEMILL_CACHE") or platformdirs.user_cache_dir("icemill", appauthor=False))


class CodeCache(NullCache):  # type: ignore[misc]
    """The compiled forms of one function. Whatever cannot be read or written is done without.

    `sources` gives the files that the code for a signature is made from. A change to one of them compiles it again.
    """

    def __init__(self, folder: Path, sources: Callable[[Any], Iterable[Path]]) -> None:
        self._folder, self._sources = folder, sources

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        content = self.read(self._name(signature, context.codegen()))
        return None if content is None else CompileResult._rebuild(context, *pickle.loads(content))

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
        staged = self._folder / f"{os.urandom(8).hex()}.part"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            staged.write_bytes(hashlib.sha256(content).digest() + content)
            staged.replace(self._folder / name)
        except OSError as error:
            _LOG.info(
                "Cannot write to %s (%s), so every run compiles. Set ICEMILL_CACHE to a folder that you can write.",
                self._folder,
                error.strerror,
            )
        finally:
            with suppress(OSError):
                staged.unlink()

    def _name(self, signature: Any, codegen: Any) -> str:
        """The processor counts too, as machines may share a home folder."""
        made_for = signature, codegen.magic_tuple(), numba.__version__, sys.implementation.cache_tag
        digest = hashlib.sha256(repr(made_for).encode())
        for path in self._sources(signature):
            digest.update(path.read_bytes())
        return f"{digest.hexdigest()[:32]}.nbc"
