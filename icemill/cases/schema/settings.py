"""The tables that say how each study is run, and for whom."""

import math
from typing import Annotated, Literal

from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice
from icemill.cases.schema.figure_tables import FigureTable, Tabulated
from icemill.cases.schema.table import Table, key, subtable
from icemill.cases.schema.types import Flag, Fraction, Held, Integer, Many, Maybe, Number, OneOf, Text
from icemill.cases.tables import Column
from icemill.cases.units import Kind


class Project(Table):
    """Who made the calculation and for what. It is printed in the report and changes no result."""

    title: Maybe[Text] = key("Name of the project.")
    vessel: Maybe[Text] = key("The ship's name or yard number.")
    client: Maybe[Text] = key("Who the calculation is for.")
    society: Maybe[Text] = key("The class society that it goes to.")
    document: Maybe[Text] = key("Document number.")
    revision: Maybe[Text] = key("Revision of the document.")
    date: Maybe[Text] = key("Date of this revision.")
    author: Maybe[Text] = key("Who prepared it.")
    company: Maybe[Text] = key("The author's company.")
    checked_by: Maybe[Text] = key("Who checked it.")
    notes: Maybe[Text] = key("Free text, such as where the data came from.")


class Sizing(Table):
    """The condition that the motor is sized for, and the extent of the operating chart."""

    speed: Maybe[si.Speed] = key("Design speed in ice. By default, 0.6 of the open-water speed.", ge=0, le=50)
    contact: OneOf[Literal["keel", "sheet"]] = key("The ice that the propeller mills.", "keel")
    chart: Flag = key("Whether to work out the operating chart, the slowest part.", True)
    max_keel_depth: Maybe[si.Length] = key(
        "Deepest keel of the chart. By default, three times the case's deepest, up to 30 m.", gt=0, le=100
    )
    keel_angle: Maybe[si.Angle] = key(
        "Slope of the chart's keel. By default the deepest ridge's, or 25° with a measured profile.",
        ge=math.radians(1),
        lt=math.pi / 2,
    )
    run_up: Maybe[si.Length] = key(
        "Distance in the chart from the entry speed to the keel's toe. By default the case's, up to one ship length.",
        ge=0,
        le=10_000,
    )


class Vibration(Table):
    """Steady vibration: the response in open water, and the rules' frequency-domain method in ice."""

    lowest_speed: Maybe[si.ShaftSpeed] = key(
        "Lowest propeller speed of the operating range, below which no ice run starts. By default a fifth of the "
        "nominal speed, but a motor's ice runs may then start lower.",
        gt=0,
    )
    blade_excitation: Fraction = key(
        "Amplitude of the propeller's first blade order in open water, over its mean torque.", 0.06, ge=0, le=1
    )
    second_blade_excitation: Fraction = key("The same for twice the blade order.", 0.02, ge=0, le=1)
    zero_pitch_torque: Fraction = key(
        "A controllable propeller's torque at zero pitch, over that at full pitch and the same speed.", 0.15, gt=0, le=1
    )
    drive_damping: Maybe[Flag] = key(
        "Whether every drive's control damps the steady vibration. By default, as its `damps_vibration` says."
    )


class Torsion(Table):
    """Settings of the torsional analysis. None is needed for the rules' full matrix."""

    scan: Flag = key("Whether to seek the worst start in the operating range, from 50 to 105 % of nominal.", True)
    phase_search: Maybe[Flag] = key(
        "Whether to seek the worst phase between ice and firing. By default, for an engine with no flexible coupling."
    )
    resonance_margin: Fraction = key("How far above each resonance a run starts.", 0.02, ge=0, le=0.5)
    tolerance: Number = key("Relative error allowed in the peaks.", 0.002, ge=1e-5, le=0.1)
    cross_check: Many[Text] = key('Runs to repeat with SciPy, such as "bollard/1" or "governing".', ())
    vibration: Vibration = subtable(Vibration)


Scenario = Annotated[
    Held[Literal["none", "typical", "worst", "table"]], Choice(also={"none": ["no"], "table": ["own"]})
]
Method = Annotated[Held[Literal["integration", "monte carlo"]], Choice(also={"monte carlo": ["MC"]})]
PowerBands = Annotated[
    Tabulated,
    FigureTable(
        Column("power", Kind.FRACTION, aliases=("power up to",)),
        Column("magnification", Kind.NUMBER, aliases=("C_DM",)),
        Column("forward", Kind.FRACTION, aliases=("forward share", "forward loads"), required=False),
        Column("backward", Kind.FRACTION, aliases=("backward share", "backward loads"), required=False),
        increasing="power",
        not_negative=("power",),
        min_rows=1,
    ),
]


class Spectrum(Table):
    """A thruster's lifetime spectrum of load ranges at the strut."""

    alternatives = (("count_factor", "hits_per_block"),)

    magnification: Maybe[Scenario] = key(
        "The scenario that leads the result; all are computed. By default `table` if there is one, else `typical`."
    )
    table: PowerBands = key(
        "Your own C_DM by band of power, each up to `power`. Without shares of the loads, the report's are taken."
    )
    total_loads: Maybe[Number] = key("All loads in the ship's life, N_t. By default, C_nice Z N_ice.", ge=1e3, le=1e13)
    count_factor: Number = key("All loads over blade loads, C_nice.", 1.2, ge=1, le=100)
    hits_per_block: Maybe[Number] = key("Blade hits for each block, n_b, to compute C_nice from geometry.", ge=0.1)

    slope: Number = key(
        "Slope m of the S-N curve for the equivalent range; 3 is that of welded steel.", 3.0, ge=1, le=30
    )
    equivalent_cycles: Number = key("Number of cycles of the equivalent range.", 1e7, ge=1)
    blocks: Integer = key("Number of fatigue blocks.", 100, ge=1, le=10_000)

    method: Method = key("Integrate the distributions, or draw every load of one life.", "integration")
    seed: Integer = key("Seed of the Monte Carlo method.", 0, ge=0)
