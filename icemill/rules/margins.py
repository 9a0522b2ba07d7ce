"""The two commonest forms of requirement: a load times a factor, and a strength over one."""

from icemill.rules.working import Citation, Sheet, Working


def factored(
    name: str, citation: Citation, factor: float, symbol: str, value: float, unit: str, result: str = "required"
) -> Working:
    """What a part must offer: ``factor`` times the SI ``value``, which the working shows in ``unit``.

    >>> factored("Static friction torque", Citation("NR584", "R02"), 1.3, "Q_peak", 1e5, "kN·m").formula
    'required = f·Q_peak'
    """
    sheet = Sheet(name, citation)
    number = sheet.put(symbol, value, unit)
    if factor == 1:
        return sheet.result(f"{result} = {symbol}", number, unit)
    return sheet.result(f"{result} = f·{symbol}", sheet.put("f", factor, "", "factor") * number, unit)


def allowed_stress(citation: Citation, symbol: str, strength: float, safety: float) -> Working:
    """The stress that a part may carry: its strength over a safety factor.

    >>> round(allowed_stress(Citation("NR584", "R02"), "σ_0.2", 390e6, 1.3).number)
    300
    """
    sheet = Sheet("Allowed stress", citation)
    strength = sheet.put(symbol, strength, "MPa", "strength")
    return sheet.result(f"σ_allowed = {symbol}/S", strength / sheet.put("S", safety, "", "safety factor"), "MPa")
