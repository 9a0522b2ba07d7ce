"""TEMPORARY re-exports."""

from icemill.views.units import MISSING as MISSING
from icemill.views.units import convert as convert
from icemill.views.units import number as number
from icemill.views.units import show as show
from icemill.views.units import show_range as show_range
from icemill.views.units import show_si as show_si
from icemill.views.units import usual_unit as usual_unit
