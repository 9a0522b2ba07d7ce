from icemill import draw_figures, lifetime_spectrum, load_case
from tests.plots.reading import assert_curve


def test_each_scenario_shows_its_own_counts():
    result = lifetime_spectrum(load_case("thruster-1"))
    for axes, scenario in zip(draw_figures([result])["exceedance"].axes, result.scenarios.values(), strict=True):
        assert_curve(axes, "all loads", scenario.levels / 1e3, scenario.exceedances)
        assert_curve(axes, "blade loads", scenario.levels / 1e3, scenario.blade_exceedances)
        assert_curve(axes, "body impacts", scenario.levels / 1e3, scenario.body_exceedances)
        assert_curve(axes, "FSICR guideline", [0, result.guideline.maximum / 1e3], [result.guideline.total_loads, 1])
