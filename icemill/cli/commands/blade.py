"""``icemill blade``: a section's contact pressure, k_profile and edge strength, and block impacts."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.text import Table, table
from icemill.results.words import keys_in_words
from icemill.views.units import number, show, usual_unit

if TYPE_CHECKING:
    from icemill.results.blade import BladeResult, Criterion

_SPEEDS_SHOWN = 4


def command(case: CaseArgument, settings: SetOption = None, out: OutOption = None, as_json: JsonOption = False) -> None:
    """Find a blade section's ice pressure, k_profile and edge strength.

    Also gives the force of an ice block on the hub or the pod. The exit code is 1 if a check fails.
    """
    from icemill.studies.blade import analyse_blade

    if run_study("blade", analyse_blade, summarise, case, settings, out, as_json).failed:
        raise typer.Exit(1)


def summarise(result: "BladeResult") -> Iterator[str | Table]:
    """k_profile, then the checks, then the impacts."""
    yield result.basis.case_name
    size = f"{show(result.thickness, 'mm')} thick on a chord of {show(result.chord, 'm')}"
    yield f"{result.section.capitalize()} section, {size}. Peak pressure {show(result.peak_pressure, 'MPa')}."
    yield f"k_profile = {result.k_profile:.3f}. The model ranks edge shapes; it does not predict torque closely.\n"
    yield _resistances(result)
    yield ""
    yield table(("Check", "Value", "Limit", "Utilisation", "Status"), map(_check_row, result.checks))
    edge = result.edge
    yield f"Under the published pressure curve, the edge's stress would be {show(edge.published_stress.max(), 'MPa')}."
    if edge.thinnest is not None:
        yield f"This shape's edge passes at a section thickness of {show(edge.thinnest, 'mm')} or more."
    yield from _impacts(result)


def _resistances(result: "BladeResult") -> Table:
    suction, pressure, published = result.sides["suction"], result.sides["pressure"], result.published_ratios
    rows = (
        ("suction", suction.resistance, suction.ratio, published["suction"]),
        ("pressure", pressure.resistance, pressure.ratio, published["pressure"]),
        ("both", suction.resistance + pressure.resistance, result.k_profile, published["total"]),
    )
    return table(
        ("Side", "Resistance [kN/m]", "Over blunt", "Published sharp over blunt"),
        ((name, number(force, "kN/m"), f"{ratio:.3f}", f"{paper:.2f}") for name, force, ratio, paper in rows),
    )


def _check_row(check: "Criterion") -> tuple[str, ...]:
    unit = usual_unit(check.si_unit)
    status = f"not checked: give {_keys(check.needs)}" if check.needs else check.status
    return check.name, show(check.value, unit), show(check.limit, unit), number(check.utilisation, decimals=2), status


def _keys(keys: tuple[str, ...]) -> str:
    tables = {key.rpartition(".")[0] for key in keys}
    if len(keys) > 3 and len(tables) == 1:
        return f"the keys of [{tables.pop()}]"
    return keys_in_words(keys)


def _impacts(result: "BladeResult") -> Iterator[str | Table]:
    for part, strike in result.impacts.items():
        step = (len(strike.speeds) - 1) // _SPEEDS_SHOWN
        rows = (
            (
                number(strike.speeds[i], "kn"),
                number(strike.force[i], "kN", decimals=0),
                number(strike.penetration[i], "m", decimals=2),
                number(None if strike.rule_force is None else strike.rule_force[i], "kN", decimals=0),
            )
            for i in range(step, len(strike.speeds), step)
        )
        yield f"\nA block of {show(strike.block_mass, 't')} against the {part}:"
        yield table(("Speed [kn]", "Force [kN]", "Penetration [m]", "Rule F_ti [kN]"), rows)
    if result.impacts_missing:
        yield ""
    for part, keys in result.impacts_missing.items():
        yield f"For a block against the {part}, give {_keys(keys)}."
