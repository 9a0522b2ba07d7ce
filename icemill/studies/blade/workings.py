"""The blade's checks laid out as a surveyor would redo them. The values themselves come from the models."""

from collections.abc import Mapping

from icemill.results.blade import Edge
from icemill.rules.working import Citation, Sheet, Working

STRENGTH_SOURCE = Citation("Andryushin et al.", "(2022)", "eq. 29 to 31")
WIDTH_SOURCE = Citation("Andryushin et al.", "(2013)", "eq. 3.1")
_FATIGUE_TERMS = {
    "time_in_ice": ("T_ice", ""),
    "position_factor": ("k", ""),
    "slope": ("m", ""),
    "spectrum_factor": ("ψ", ""),
    "thickness_factor": ("ε", ""),
    "mean_stress_factor": ("K_mean", ""),
    "scatter_factor": ("k_var", ""),
    "surface_factor": ("k_surf", ""),
    "strength": ("σ_d", "MPa"),
}


def edge_stress_working(edge: Edge) -> Working:
    """The stress where it is largest."""
    sheet, worst = Sheet("Bending stress in the edge", STRENGTH_SOURCE), int(edge.stress.argmax())
    sheet.put("M", edge.moment[worst], "kN·m", "moment of the extrusion pressure on 1 m of edge")
    sheet.put("t", edge.thickness[worst], "m", f"thickness {edge.peak_position * 1e3:.0f} mm behind the edge")
    sheet.note("Choice: the edge is a cantilever, loaded on its worse side and held at the end of the contact.")
    return sheet.result("σ = 6·M/(1000·t^2)", edge.peak_stress / 1e6, "MPa")


def static_limit_working(proof_strength: float, limit: float) -> Working:
    """The stress allowed in the edge."""
    sheet = Sheet("Static limit", STRENGTH_SOURCE)
    sheet.put("σ_0.2", proof_strength, "MPa", "proof strength")
    return sheet.result("σ_allowed = 0.8·σ_0.2", limit / 1e6, "MPa")


def amplitude_working(backward: float, forward: float, amplitude: float) -> Working:
    """Half the range of the user's two stresses."""
    sheet = Sheet("Stress amplitude", STRENGTH_SOURCE)
    sheet.put("σ_b", backward, "MPa", "stress under the backward load")
    sheet.put("σ_f", forward, "MPa", "stress under the forward load")
    return sheet.result("σ_A = abs(σ_b − σ_f)/2", amplitude / 1e6, "MPa")


def fatigue_limit_working(factors: Mapping[str, float], shaft_speed: float, limit: float) -> Working:
    """The amplitude allowed by the user's factors, which are named as in [blade.fatigue]."""
    sheet = Sheet("Fatigue limit", STRENGTH_SOURCE)
    for name, (symbol, unit) in _FATIGUE_TERMS.items():
        sheet.put(symbol, factors[name], unit, name.replace("_", " "))
    sheet.put("n", shaft_speed, "rev/s", "bollard speed")
    sheet.note("Choice: the exponent's printed sign is doubtful, so the lower result of the two signs is taken.")
    formula = "σ_allowed = min(T_ice·n/k, k/(T_ice·n))^(1/m)·ψ·ε·K_mean·k_var·k_surf·σ_d"
    return sheet.result(formula, limit / 1e6, "MPa")


def width_working(diameter: float, width_factor: float, loading: float, number: float, least: float) -> Working:
    """The least chord at 0.8R."""
    sheet = Sheet("Least chord against cavitation", WIDTH_SOURCE)
    sheet.put("D", diameter, "m", "propeller diameter")
    sheet.put("k_C", width_factor, "", "factor for the profile")
    sheet.put("F", loading, "", "F(K_T) at bollard")
    sheet.put("σ_cav", number, "", "cavitation number")
    sheet.note("Choice: the relative chord is the chord over the diameter.")
    return sheet.result("c_least = D·k_C·F/σ_cav", least, "m")
