from pytest import approx

from icemill import draw_figures, load_case, run_sweep
from tests.plots.reading import bars


def test_each_outcome_has_its_share_of_the_runs():
    # Under the paper's method the icebreaker passes keels of 3 and 4 m, and is beset in one of 12 m.
    grid = [{"key": "ice.ridge.0.keel_depth", "values": ["3 m", "4 m", "12 m"]}]
    values = {"transit.method": "paper", "transit.shaftline": "rigid", "sweep.grid": grid}
    result = run_sweep(load_case("icebreaker", values), workers=1)
    shares = bars(draw_figures([result])["outcomes"].axes[0])
    assert shares == approx({"passed": 200 / 3, "beset": 100 / 3, "stalled": 0, "failed": 0})
