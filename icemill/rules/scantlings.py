"""TEMPORARY re-exports."""

from icemill.rules.thruster_strength import END_FACTORS as END_FACTORS
from icemill.rules.thruster_strength import HIGH_TENSILE_GRADES as HIGH_TENSILE_GRADES
from icemill.rules.thruster_strength import MILD_GRADES as MILD_GRADES
from icemill.rules.thruster_strength import MILD_STEEL as MILD_STEEL
from icemill.rules.thruster_strength import curved_plate_thickness as curved_plate_thickness
from icemill.rules.thruster_strength import flat_plate_thickness as flat_plate_thickness
from icemill.rules.thruster_strength import least_grade as least_grade
from icemill.rules.thruster_strength import material_factor as material_factor
from icemill.rules.thruster_strength import stiffener_modulus as stiffener_modulus
from icemill.rules.thruster_strength import stiffener_web_thickness as stiffener_web_thickness
from icemill.rules.thruster_strength import web_plate_thickness as web_plate_thickness
