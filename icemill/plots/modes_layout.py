"""Where each mass of a branched line stands in a drawing: the propeller at the right, and a lane to each branch."""

from dataclasses import dataclass

from icemill.results.modes import GearRow, ModesResult, SpringRow

# A joint at a fork is longer, to leave room for the line that leads down to the other lanes.
FORK_ROOM = 0.6


@dataclass(frozen=True)
class Link:
    """A spring or a gear, from the mass nearer the propeller to the one further from it."""

    row: SpringRow | GearRow
    inner: str
    outer: str


@dataclass(frozen=True)
class Layout:
    """Each mass's place and lane. Lane 0 runs from the propeller through a drive; `ends` has each lane's last mass."""

    place: dict[str, float]
    lane: dict[str, int]
    links: tuple[Link, ...]
    ends: tuple[str, ...]

    @property
    def length(self) -> float:
        return -min(self.place.values())


def lay_out(result: ModesResult) -> Layout:
    """Depth first, so that no two lanes cross."""
    branches = _branches(result)
    place, lane, links, ends = {result.propeller: 0.0}, {result.propeller: 0}, [], [result.propeller]
    waiting = list(reversed(branches[result.propeller]))
    while waiting:
        link = waiting.pop()
        siblings = branches[link.inner]
        place[link.outer] = place[link.inner] - 1 - FORK_ROOM * (len(siblings) > 1)
        if link is not siblings[0]:
            ends.append("")
        lane[link.outer], ends[-1] = len(ends) - 1, link.outer
        links.append(link)
        waiting += reversed(branches[link.outer])
    return Layout(place, lane, tuple(links), tuple(ends))


def _branches(result: ModesResult) -> dict[str, list[Link]]:
    """The links that lead outward from each mass: those toward a drive first, then the longest."""
    rows: dict[str, list[SpringRow | GearRow]] = {mass.name: [] for mass in result.masses}
    joints: tuple[SpringRow | GearRow, ...] = (*result.springs, *result.gears)
    for row in joints:
        rows[row.source].append(row)
        rows[row.target].append(row)
    branches: dict[str, list[Link]] = {}
    outward = [result.propeller]
    for name in outward:
        links = (Link(row, name, row.source if row.target == name else row.target) for row in rows[name])
        branches[name] = [link for link in links if link.outer not in branches]
        outward += [link.outer for link in branches[name]]
    drives = {mass.name for mass in result.masses if mass.role == "drive"}
    rank: dict[str, tuple[bool, int]] = {}
    for name in reversed(outward):
        branches[name].sort(key=lambda link: rank[link.outer], reverse=True)
        driven, depth = rank[branches[name][0].outer] if branches[name] else (False, 0)
        rank[name] = driven or name in drives, depth + 1
    return branches
