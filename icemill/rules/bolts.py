"""TEMPORARY re-exports."""

from icemill.rules.fittings import TIGHTENING_FACTORS as TIGHTENING_FACTORS
from icemill.rules.fittings import blade_bolt_diameter as blade_bolt_diameter
from icemill.rules.fittings import blade_bolt_moment as blade_bolt_moment
from icemill.rules.fittings import closing_pretension as closing_pretension
from icemill.rules.fittings import flange_bolt_diameter as flange_bolt_diameter
from icemill.rules.fittings import shear_pin_diameter as shear_pin_diameter
