"""What the rows set. Expected moments are the distributions' closed forms."""

import math

import numpy as np
import pytest

from icemill import CaseError, InputError, load_case
from icemill.cases.inputs import Inputs
from icemill.studies.sweep import case_of_row, run_sweep
from icemill.studies.sweep.design import read_design

DEPTH = "ice.ridge.0.keel_depth"
FIELD = {"length": "2 km", "mean_spacing": "100 m", "min_depth": "4 m", "mean_depth": "8 m", "max_depth": "15 m"}
FIELD["keel_angle"] = "25 deg"


def design(case):
    return read_design(Inputs(case))


def test_a_grid_has_every_combination_of_numbers_words_flags_and_tables(rigid):
    two = [{"position": f"{at} m", "keel_depth": "4 m", "keel_angle": "30 deg"} for at in (50, 90)]
    case = rigid(
        grid=[
            {"key": "ice.ridge", "values": [two[:1], two]},
            {"key": "propeller.profile", "values": ["sharp", 0.9]},
            {"key": "ice.fresh_water", "values": [False, True]},
            {"key": "propeller.blades", "from": 3, "to": 5, "count": 2},
            {"key": "shaftline.spring.rotor shaft.stiffness", "from": "1 MNm/rad", "to": "3 MNm/rad", "count": 3},
        ]
    )
    plans = map(design(case).plan, range(48))
    found = [
        (len(c.ice.ridge), c.propeller.profile, c.ice.fresh_water, c.propeller.blades, c.shaftline.spring[0].stiffness)
        for c in (plan.case() for plan in plans)
    ]
    assert found == [
        (ridges, profile, fresh, blades, stiffness)
        for ridges in (1, 2)
        for profile in ("sharp", 0.9)
        for fresh in (False, True)
        for blades in (3, 5)
        for stiffness in (1e6, 2e6, 3e6)
    ]


@pytest.mark.parametrize(
    ("entry", "mean", "deviation"),
    [
        ({"distribution": "uniform", "min": "2 m", "max": "8000 mm"}, 5, 6 / 12**0.5),
        ({"distribution": "loguniform", "min": "1 m", "max": "10 m"}, 9 / math.log(10), 2.4940),
        ({"distribution": "triangular", "min": "0 m", "mode": "3 m", "max": "9 m"}, 4, 3.5**0.5),
        ({"distribution": "triangular", "min": "2 m", "mode": "5 m", "max": "11 m"}, 6, 3.5**0.5),
        ({"distribution": "normal", "mean": "6 m", "deviation": "1 m"}, 6, 1),
        ({"distribution": "normal", "mean": "0 m", "deviation": "1 m", "min": "0 m"}, 0.79788, 0.60281),
        ({"distribution": "lognormal", "mean": "6 m", "deviation": "2 m"}, 6, 2),
        ({"distribution": "exponential", "mean": "2 m", "min": "3 m"}, 5, 2),
        ({"distribution": "weibull", "scale": "2 m", "shape": 2}, math.pi**0.5, (4 - math.pi) ** 0.5),
        ({"distribution": "choice", "values": ["2 m", "6 m"], "weights": [3, 1]}, 3, 3**0.5),
    ],
)
def test_each_distribution_has_its_moments(rigid, entry, mean, deviation):
    values = design(rigid(samples=4096, random=[{"key": DEPTH, **entry}])).columns[DEPTH]
    # Independent random samples would be out by about 1 %.
    assert values.mean() == pytest.approx(mean, rel=1e-3)
    assert values.std() == pytest.approx(deviation, rel=6e-3)


def test_a_whole_number_is_drawn_evenly_with_both_ends(rigid):
    case = rigid(samples=64, random=[{"key": "propeller.blades", "distribution": "uniform", "min": 3, "max": 6}])
    assert np.bincount(design(case).columns["propeller.blades"].astype(int)).tolist() == [0, 0, 0, 16, 16, 16, 16]


def test_the_seed_decides_the_samples_and_more_samples_extend_them(random_ridges):
    few, many, other = (design(random_ridges(n, seed=seed)).columns[DEPTH] for n, seed in ((10, 1), (30, 1), (10, 2)))
    assert many[:10].tolist() == few.tolist()
    assert not np.isin(other, few).any()


def test_ridge_fields_have_the_stated_statistics_and_never_start_under_the_ship(rigid):
    fields = design(rigid(samples=128, ridges=FIELD))
    cases = [fields.plan(row).case() for row in range(128)]
    depths = np.array([ridge.keel_depth for case in cases for ridge in case.ice.ridge])
    counts = np.array([len(case.ice.ridge) for case in cases])
    assert depths.mean() == pytest.approx(8.0, abs=0.15)
    assert 4.0 <= depths.min() < 4.1 and 14.8 < depths.max() <= 15.0
    # Ridges placed independently have a Poisson count, whose variance is its mean.
    assert counts.mean() == pytest.approx(20, abs=1) and counts.var() == pytest.approx(20, rel=0.35)
    for case in cases:
        assert min(ridge.position - ridge.half_width() for ridge in case.ice.ridge) > 0
        assert max(ridge.position + ridge.half_width() for ridge in case.ice.ridge) + 130 < case.transit.distance


def test_every_grid_point_meets_the_same_fields_and_their_statistics_can_vary(rigid):
    case = rigid(samples=3, ridges=FIELD, grid=[{"key": "sweep.ridges.mean_depth", "values": ["6 m", "12 m"]}])
    shallow, deep, other = (case_of_row(case, row).ice.ridge for row in (1, 4, 2))
    assert [ridge.position for ridge in shallow] == [ridge.position for ridge in deep] != [r.position for r in other]
    assert all(one.keel_depth < two.keel_depth for one, two in zip(shallow, deep, strict=True))


def test_the_kara_sea_example_has_the_published_keels():
    case = load_case("kara-sea")
    assert (case.sweep.ridges.mean_depth, case.sweep.ridges.max_depth) == (8.0, 15.0)
    assert 1.99 < design(case).columns["ice.consolidated_thickness"].max() <= 2.0


def grid(key, **entry):
    return {"grid": [{"key": key, **entry}]}


def drawn(key, distribution, **entry):
    return {"samples": 4, "random": [{"key": key, "distribution": distribution, **entry}]}


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({}, "sweep: nothing is varied"),
        (grid("ice.strenght", values=["2 MPa"]), 'sweep.grid.0.key: .* did you mean "strength"'),
        (grid(DEPTH, values=["4 m", 5]), 'sweep.grid.0.values.1: found 5 .* needs a unit.*"5 m"'),
        (grid(DEPTH, values=["-4 m"]), "found -4 m; ice.ridge.0.keel_depth must be at least 0"),
        (grid(DEPTH, values=[]), "sweep.grid.0.values: missing or empty"),
        (grid(DEPTH, to="4 m", count=3), "sweep.grid.0.from: missing; a range needs"),
        (grid("ice.ridge.4.keel_depth", values=["4 m"]), 'ice.ridge has no entry "4"'),
        (grid("propeller.profile", values=["sharp", "dull"]), 'propeller.profile: found "dull"'),
        (grid("propeller.blades", **{"from": 3, "to": 4, "count": 3}), "gives fractions"),
        (grid("sweep.seed", values=[1, 2]), "only those of sweep.ridges can be varied"),
        ({"grid": 2 * [{"key": DEPTH, "values": ["4 m"]}]}, "sweep.grid.1.key: .* is varied twice"),
        (drawn(DEPTH, "normal", mean="4 m"), "sweep.random.0.deviation: missing"),
        (drawn(DEPTH, "normal", mean="4 m", deviation="0 m"), "deviation: found 0 m; it must be more than 0"),
        (drawn(DEPTH, "normal", mean="4 m", deviation="1 m", min="5 km"), "almost none of the distribution"),
        (drawn(DEPTH, "uniform", min="5 m", max="4 m"), "max: found 4 m; it must be more than min, 5 m"),
        (drawn(DEPTH, "uniform", min="3 m", max="4 m", mean="3 m"), "mean: it has no effect"),
        (drawn(DEPTH, "choice", values=["3 m"], weights=[1, 2]), "weights: found 2 for 1 values"),
        (drawn("transit.keel_model", "uniform", min=0, max=1), 'is not a number.*give distribution = "choice"'),
        ({"ridges": FIELD}, "sweep.samples: missing"),
        ({"samples": 4, "ridges": {"length": "1 km"}}, "sweep.ridges.mean_spacing: missing"),
        ({"samples": 4, "ridges": FIELD | {"mean_depth": "16 m"}}, "mean_depth: found 16 m; it must lie between"),
        ({"samples": 4, "ridges": FIELD | {"mean_spacing": "1 mm"}}, "the limit is 5,000"),
        ({"samples": 4, "ridges": FIELD, "study": "torsion"}, "milling sequences meet no ridges"),
        ({"samples": 4, "ridges": FIELD, **grid(DEPTH, values=["4 m"])}, r"\[sweep.ridges\] replaces the ridges"),
        ({"samples": 10**12, "ridges": FIELD}, "it has 1,000,000,000,000 runs, and the limit is 1,000,000"),
        (grid(DEPTH, **{"from": "1 m", "to": "2 m", "count": 10**15}), "the limit is 1,000,000"),
    ],
)
def test_a_fault_is_named_before_anything_is_run_or_written(rigid, tmp_path, sweep, message):
    with pytest.raises(CaseError, match=message):
        run_sweep(rigid(**sweep), journal=tmp_path / "journal")
    assert not list(tmp_path.iterdir())


def test_a_key_that_every_row_lacks_is_an_error_and_not_a_table_of_failures(random_ridges):
    with pytest.raises(CaseError, match=r"ship\.breadth: missing"):
        run_sweep(random_ridges(50).with_values({"ship.breadth": None}))


def test_a_row_that_does_not_exist_is_refused(random_ridges):
    with pytest.raises(InputError, match=r"no row 5\. The sweep's rows are 0 to 4"):
        case_of_row(random_ridges(5), 5)
