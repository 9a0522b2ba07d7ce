"""The two commonest forms of requirement: a load times a factor, and a strength over one."""

from icemill.rules.working import Citation, Sheet, Working


def factored(name: str, citation: Citation, factor: float, symbol: str, value: float, unit: str) -> Working:
    """What a part must offer: ``factor`` times the SI ``value``, which the working shows in ``unit``.

    >>> factored("Static friction torque", Citation("NR584", "R02"), 1.3, "Q_peak", 1e5, "kN·m").formula
    'required = 1.3·Q_peak'
    """
    sheet = Sheet(name, citation)
    return sheet.result(f"required = {factor:.4g}·{symbol}", factor * sheet.put(symbol, value, unit), unit)


def allowed_stress(citation: Citation, symbol: str, strength: float, safety: float) -> Working:
    """The stress that a part may carry: its strength over a safety factor.

    >>> round(allowed_stress(Citation("NR584", "R02"), "σ_0.2", 390e6, 1.3).number)
    300
    """
    sheet = Sheet("Allowed stress", citation)
    strength = sheet.put(symbol, strength, "MPa", "strength")
    return sheet.result(f"σ_allowed = {symbol}/S", strength / sheet.put("S", safety, "", "safety factor"), "MPa")
