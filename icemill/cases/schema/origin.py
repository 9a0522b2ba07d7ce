"""Where a case is being read from."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Origin:
    """The case's name in messages, the folders that hold the files it names, and the warnings from reading them."""

    source: str = ""
    folders: tuple[Path, ...] = (Path(),)
    notes: list[str] = field(default_factory=list)

    def locate(self, name: str) -> Path:
        """The file with this name, looked for in each folder in turn. Backslashes from Windows are understood."""
        candidates = [folder / spelt for folder in self.folders for spelt in (name, name.replace("\\", "/"))]
        try:
            return next((path for path in candidates if path.exists()), candidates[0])
        except OSError:  # a name that the system cannot hold; reading it says so
            return candidates[0]

    def copy(self) -> "Origin":
        """The same origin, with notes of its own to add to."""
        return Origin(self.source, self.folders, list(self.notes))
