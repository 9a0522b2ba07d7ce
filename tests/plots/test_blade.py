from icemill import analyse_blade, draw_figures, load_case
from tests.plots.reading import assert_curve


def test_the_pressures_and_the_edges_curves_are_the_results_own():
    result = analyse_blade(load_case("sharp-blade"))
    drawn, edge = draw_figures([result]), result.edge
    for name in ("suction", "pressure"):
        side = result.sides[name]
        assert_curve(drawn["pressure"].axes[1], f"{name} side", side.place, side.pressure / 1e6)
    stress, thickness = drawn["edge"].axes
    assert_curve(stress, "bending stress", edge.x * 1e3, edge.stress / 1e6)
    assert_curve(stress, "under published curve", edge.x * 1e3, edge.published_stress / 1e6)
    assert_curve(thickness, "section", edge.x * 1e3, edge.thickness * 1e3)
    assert_curve(thickness, "needed locally", edge.x * 1e3, edge.required_thickness * 1e3)
