"""Whole commands, files and figures included, at a usual size and at ten times it: processor time and peak memory.

Run it as `python -m benchmarks.scaling [WORD ...]`, where the words pick rows. Each command runs in a copy of one warm
process, so start-up and compilation are left out. That needs Linux or macOS.
"""

import contextlib
import io
import math
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from icemill.cli.main import main as icemill

Settings = Callable[[int], list[str]]
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def masses(count: int) -> list[str]:
    """The same shaft in more pieces."""
    inertias = [12000, *[4000 / (count - 2)] * (count - 2), 24000]
    stiffness = 60 * (count - 1)
    rows = [f"m{k},{inertia:e},{stiffness},{stiffness / 3:e}" for k, inertia in enumerate(inertias[:-1])]
    heading = "name,inertia [kgm2],stiffness [MNm/rad],spring damping [kNms/rad]"
    Path("line.csv").write_text("\n".join([heading, *rows, f"propeller,{inertias[-1]},,"]))
    return ["shaftline.table=line.csv"]


def ridges(count: int) -> list[str]:
    entries = (
        f'{{position="{60 + 150 * k} m", keel_depth="{3 + k % 3} m", keel_angle="25 deg"}}' for k in range(count)
    )
    return [f"ice.ridge=[{','.join(entries)}]", "ice.consolidated_thickness=1 m"]


def _keel(count: int) -> list[tuple[object, object]]:
    """The same ridge, surveyed more finely."""
    shares = (k / (count - 1) for k in range(count))
    return [("position [m]", "depth [m]"), *((25 + 30 * at, 5 * math.sin(math.pi * at) ** 2) for at in shares)]


def csv_rows(count: int) -> list[str]:
    Path("keel.csv").write_text("".join(f"{position},{depth}\n" for position, depth in _keel(count)))
    return ["ice.profile=keel.csv"]


def workbook_rows(count: int) -> list[str]:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in _keel(count):
        sheet.append(row)
    book.save("keel.xlsx")
    return ["ice.profile=keel.xlsx"]


def section_points(count: int) -> list[str]:
    angles = (math.tau * k / count for k in range(count + 1))
    Path("ellipse.dat").write_text("".join(f"{(1 + math.cos(a)) / 2:.9f} {0.03 * math.sin(a):.9f}\n" for a in angles))
    return ["blade.section=ellipse.dat", "blade.chord=1.6 m"]


def track(metres: int) -> list[str]:
    return [f"transit.distance={metres} m"]


def samples(count: int) -> list[str]:
    return [f"sweep.samples={count}", "sweep.stall_chance="]


# What grows, its usual size, the settings for a size, and the command.
ROWS: list[tuple[str, int, Settings, str]] = [
    ("masses", 12, masses, "modes icebreaker"),
    ("masses", 12, masses, "run icebreaker"),
    ("masses", 12, masses, "torsion icebreaker"),
    ("masses", 12, masses, "report icebreaker"),
    ("ridges", 5, ridges, "run icebreaker"),
    ("ridges", 5, ridges, "size icebreaker"),
    ("rows of a CSV keel", 5000, csv_rows, "run icebreaker"),
    ("rows of a CSV keel", 5000, csv_rows, "size icebreaker"),
    ("rows of a workbook", 5000, workbook_rows, "run icebreaker"),
    ("points of a section", 200, section_points, "blade sharp-blade"),
    ("simulated time, as m of track", 1000, track, "run icebreaker"),
    ("simulated time, as m of track", 300, track, "run two-stroke"),
    ("samples", 100, samples, "sweep kara-sea --workers 1"),
]


def run(command: str, settings: list[str]) -> int:
    options = [word for setting in settings for word in ("--set", setting)]
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as told:
        code = icemill([*command.split(), *options, "--out", tempfile.mkdtemp(dir=".")])
    if code > 1:
        print(told.getvalue(), file=sys.stderr, flush=True)
    return code


def measure(command: str, settings: list[str]) -> tuple[float, float]:
    """Seconds of processor time, and the peak of resident memory in MB."""
    if not (child := os.fork()):
        os._exit(run(command, settings))
    _, status, usage = os.wait4(child, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"icemill {command} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * _RSS_UNIT / 1e6


def main() -> None:
    print("| what grows | command | size | time, s | times | memory, MB |\n|---|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for command in ("run icebreaker", "torsion icebreaker", "verify"):
            run(command, [])
        for what, size, settings, command in ROWS:
            if all(word in f"{what} {command}" for word in sys.argv[1:]):
                (time, memory), (longer, more) = (measure(command, settings(count)) for count in (size, 10 * size))
                figures = f"{time:.1f} to {longer:.1f} | {longer / time:.1f} | {memory:.0f} to {more:.0f}"
                print(f"| {what} | `{command}` | {size} to {10 * size} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
