"""The figure of the rules' frequency-domain method: peak torque in ice against propeller speed."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from icemill.plots.speed_panels import finish_panels, most_loaded, speed_panels
from icemill.plots.style import LIMIT, colour, shorten, styled
from icemill.results.ice_response import IceResponse
from icemill.views.units import convert


@styled
def ice_response_figures(responses: Sequence[IceResponse], labels: Sequence[str]) -> dict[str, Figure]:
    """The most loaded springs: each milling case of one response, or the worst case of each of several."""
    first = responses[0]
    names = most_loaded({name: spring.referred_q_peak for name, spring in first.springs.items()}, 4)
    figure, panels = speed_panels(names, "Peak torque in ice by the frequency-domain method")
    for axes, name in zip(panels, names, strict=True):
        axes.set_ylabel("Peak torque [kN·m]")
        if len(responses) == 1:
            for index, curve in enumerate(convert(first.springs[name].curves, "kN·m")):
                axes.plot(convert(first.speeds, "rpm"), curve, color=colour(index), label=f"Case {index + 1}")
            label = "Simplified formula" + ("" if first.simplified_allowed else " (not allowed)")
            axes.axhline(convert(first.springs[name].simplified, "kN·m"), label=label, **LIMIT)
            continue
        for run, (response, label) in enumerate(zip(responses, labels, strict=True)):
            if spring := response.springs.get(name):
                worst = convert(spring.curves.max(axis=0), "kN·m")
                axes.plot(convert(response.speeds, "rpm"), worst, color=colour(run), label=shorten(label, 48))
    return {"ice-frequency-domain": finish_panels(figure, panels)}
