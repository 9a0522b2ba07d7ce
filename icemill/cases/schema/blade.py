"""The [blade] table."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any, Literal

from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice
from icemill.cases.schema.figure_tables import Figures, FigureTable, Origin, Tabulated, curve
from icemill.cases.schema.table import Table, key, subtable
from icemill.cases.schema.types import Flag, Fraction, Held, Maybe, Number, OneOf
from icemill.cases.tables import Column, FileTable
from icemill.cases.tables.selig import Point, read_selig
from icemill.cases.units import Kind
from icemill.errors import Fault, InputError

SHAPES = ("sharp", "blunt")
_LAYOUTS = ({"y"}, {"suction", "pressure"}, {"thickness"}, {"thickness", "camber"})
_COLUMN_NAMES = {
    "y": ("z", "ordinate"),
    "suction": ("suction side", "upper", "y upper", "yu", "back", "y back"),
    "pressure": ("pressure side", "lower", "y lower", "yl", "face", "y face"),
    "thickness": ("t",),
    "camber": ("f", "mean line"),
}


class SectionTable(FigureTable):
    """A section's coordinates: a table of figures in one of three layouts, or a Selig file if they have no unit."""

    def __init__(self, kind: Kind) -> None:
        def column(name: str, aliases: tuple[str, ...]) -> Column:
            over_chord = [f"{alias}/c" for alias in (name, *aliases)] if kind is Kind.FRACTION else []
            return Column(name, kind, (*aliases, *over_chord), required=name == "x")

        others = (column(name, aliases) for name, aliases in _COLUMN_NAMES.items())
        super().__init__(column("x", ("station",)), *others, min_rows=1)
        self.has_unit = kind is Kind.LENGTH
        table = "a table with the columns x and y; x, suction and pressure; or x, thickness and optionally camber"
        self.allowed = table if self.has_unit else f"a Selig .dat file, or {table}"

    def _from_file(self, value: Mapping[str, Any], origin: Origin) -> Figures:
        name = value["file"].casefold()
        if name in SHAPES:
            raise ValueError(f'for the packaged section, write blade.shape = "{name}" instead')
        if name.endswith(".dat") and "columns" not in value:
            return self._from_points(self._points(value, origin))
        earlier = len(origin.notes)
        try:
            return super()._from_file(value, origin)
        except InputError:
            # Under any other name, a Selig file shows itself by running round the nose and back.
            points: Sequence[Point] = ()
            if value.keys() <= {"file", "encoding"}:
                del origin.notes[earlier:]
                with suppress(InputError):
                    points = self._points(value, origin)
            if not points or min(points)[0] in (points[0][0], points[-1][0]):
                raise
        return self._from_points(points)

    def _points(self, value: Mapping[str, Any], origin: Origin) -> Sequence[Point]:
        return read_selig(origin.locate(value["file"]), value.get("encoding"), warn=origin.notes.append)

    def _from_points(self, points: Sequence[Point]) -> Figures:
        if self.has_unit:
            raise ValueError("a Selig file has no unit; name it in blade.section, and give blade.chord")
        x, y = zip(*points, strict=True)
        return self._checked({"x": x, "y": y})

    def _rows_as_columns(self, rows: Sequence[Any]) -> dict[str, list[Any]]:
        """A row of three is x and both sides."""
        sides = ("x", "suction", "pressure")
        named = [dict(zip(sides, r, strict=True)) if isinstance(r, list | tuple) and len(r) == 3 else r for r in rows]
        return super()._rows_as_columns(named)

    def _checked(self, table: Mapping[str, Sequence[Any]], file: FileTable | None = None) -> Figures:
        if set(table) - {"x"} not in _LAYOUTS:
            raise ValueError(f"it has the columns {', '.join(table)}; write {self.allowed}")
        return super()._checked(table, file)


Coordinates = Annotated[Tabulated, SectionTable(Kind.FRACTION)]
Offsets = Annotated[Tabulated, SectionTable(Kind.LENGTH)]
LoadingCurve = Annotated[
    Tabulated, curve(Column("KT", Kind.NUMBER, aliases=("K_T", "thrust coefficient")), Column("F", Kind.NUMBER))
]


class BladeFatigue(Table):
    """The fatigue criterion of the Russian Register's procedure. All of these keys are needed for it."""

    backward_stress: Maybe[si.Pressure] = key(
        "Stress at the critical point under the backward ice load, with its sign."
    )
    forward_stress: Maybe[si.Pressure] = key("Stress at the same point under the forward ice load, with its sign.")
    time_in_ice: Maybe[Fraction] = key("Share of the time spent in ice, T_ice.", gt=0, le=1)
    position_factor: Maybe[Number] = key("Factor k for the propeller's position, for a speed in rev/s.", gt=0)
    slope: Maybe[Number] = key("Slope of the S-N curve, m.", ge=1, le=50)
    spectrum_factor: Maybe[Number] = key("Factor ψ for the load spectrum.", gt=0)
    thickness_factor: Maybe[Number] = key("Factor ε for the thickness.", gt=0)
    mean_stress_factor: Maybe[Number] = key("Factor K_mean for the mean stress.", gt=0)
    scatter_factor: Maybe[Number] = key("Factor k_var for scatter.", gt=0)
    surface_factor: Maybe[Number] = key("Factor k_surf for the surface.", gt=0)
    strength: Maybe[si.Pressure] = key("Fatigue strength in sea water at 5·10⁷ cycles, σ_d.", gt=0)


class BladeCavitation(Table):
    """The blade width that keeps the bollard thrust from breaking down."""

    alternatives = (("loading", "loading_curve"),)

    loading: Maybe[Number] = key("F(K_T) at bollard.", gt=0)
    loading_curve: LoadingCurve = key("The curve F(K_T), read at the bollard thrust coefficient.")
    cavitation_number: Maybe[Number] = key("σ_cav. By default, on the speed nD at the upper blade tip's depth.", gt=0)
    width_factor: Maybe[Number] = key("k_C. By default 0.95, and 10 % less for the packaged sharp section.", gt=0)


class BlockImpact(Table):
    """An ice block that strikes the hub cap or the pod's side."""

    block_mass: Maybe[si.Mass] = key("Mass of the block. By default, the ice class's.", ge=1)
    block_thickness: Maybe[si.Length] = key(
        "Thickness of the block. By default, 2/3 of the class's H_ice.", gt=0, le=100
    )
    top_speed: Maybe[si.Speed] = key("The fastest impact shown. By default, the class's highest.", gt=0, le=30)
    cap_radius: Maybe[si.Length] = key("Radius of the hemispherical hub cap. By default, the hub's.", gt=0)
    crushing_pressure: Maybe[si.Pressure] = key("Crushing pressure on 1 m², for the pod's side.", gt=0)
    area_exponent: Maybe[Number] = key("Power of the area in the pressure-area law, such as -0.5.", gt=-1, le=0)
    highest_pressure: Maybe[si.Pressure] = key("A ceiling on the crushing pressure of small areas.", gt=0)


class Blade(Table):
    """The blade's section at 0.8R, and its contact with ice."""

    alternatives = (("shape", "section", "offsets"), ("crushed_zone", "fracture_toughness"))

    shape: Maybe[Annotated[Held[str], Choice(*SHAPES)]] = key("A packaged section. By default, `propeller.profile`.")
    section: Coordinates = key("The section's own coordinates, as fractions of the chord.")
    offsets: Offsets = key("The section's own coordinates, as lengths.")
    leading_edge: Maybe[OneOf[Literal["low x", "high x"]]] = key(
        "The end of the coordinates that meets the ice. By default it is found from the shape."
    )
    remove_camber: Flag = key("Whether to solve the section's thicknesses about a straight mean line.", False)
    chord: Maybe[si.Length] = key("Chord at 0.8R. By default, what the rest of the case implies.", ge=0.01, le=20)
    thickness: Maybe[si.Length] = key(
        "Greatest thickness, to which the section is scaled. By default, its own or `propeller.blade_thickness`.", gt=0
    )

    contact_length: si.Length = key("Length of edge in contact, ℓ. 0 gives the highest pressure.", 0.0, ge=0)
    contact_fraction: Fraction = key("Share of the chord that the ice covers.", 0.2, ge=0.02, le=0.4)
    channel_height: si.Length = key("Height of the extrusion channel at the edge, h_min.", 0.005, ge=1e-4, le=0.1)
    crushed_zone: si.Length = key("Length of the crushed zone at the edge, ℓ_ice.", 0.005, ge=1e-4, le=0.1)
    fracture_toughness: Maybe[si.FractureToughness] = key("The ice's K_IC, to compute `crushed_zone`.", gt=0)
    tensile_strength: Maybe[si.Pressure] = key("The ice's tensile strength, beside `fracture_toughness`.", gt=0)
    friction: Maybe[Number] = key("μ in the crushed zone. By default the channel's shear holds there.", ge=0, le=1)

    fatigue: BladeFatigue = subtable(BladeFatigue)
    cavitation: BladeCavitation = subtable(BladeCavitation)
    impact: BlockImpact = subtable(BlockImpact)

    def faults(self) -> Iterator[Fault]:
        for one, other in ("fracture_toughness", "tensile_strength"), ("tensile_strength", "fracture_toughness"):
            if self.has(one) and not self.has(other):
                yield Fault.missing(other, f"the crushed zone's length needs it beside {one}")
