"""The [spectrum] table."""

from typing import Annotated, Literal

from icemill.cases.schema.fields import Column, Figures, Integer, Kind, Number, Table, choice, figures, key

Scenario = Annotated[
    Literal["none", "typical", "worst", "table"],
    choice("none", "typical", "worst", "table", aliases={"no": "none", "own": "table"}),
]
Method = Annotated[
    Literal["integration", "monte carlo"], choice("integration", "monte carlo", aliases={"MC": "monte carlo"})
]
PowerBands = Annotated[
    Figures | None,
    figures(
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

    magnification: Scenario | None = key(
        "The scenario that leads the result; all are computed. By default `table` if there is one, else `typical`."
    )
    table: PowerBands = key(
        "Your own C_DM by band of power, each up to `power`. Without shares of the loads, the report's are taken."
    )
    total_loads: Number | None = key("All loads in the ship's life, N_t. By default, C_nice Z N_ice.", ge=1e3, le=1e13)
    count_factor: Number = key("All loads over blade loads, C_nice.", 1.2, ge=1, le=100)
    hits_per_block: Number | None = key("Blade hits for each block, n_b, to compute C_nice from geometry.", ge=0.1)

    slope: Number = key(
        "Slope m of the S-N curve for the equivalent range; 3 is that of welded steel.", 3.0, ge=1, le=30
    )
    equivalent_cycles: Number = key("Number of cycles of the equivalent range.", 1e7, ge=1)
    blocks: Integer = key("Number of fatigue blocks.", 100, ge=1, le=10_000)

    method: Method = key("Integrate the distributions, or draw every load of one life.", "integration")
    seed: Integer = key("Seed of the Monte Carlo method.", 0, ge=0)
