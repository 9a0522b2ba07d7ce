"""TEMPORARY re-exports."""

from icemill.models.contact.extrusion import CRUSHED_ZONE as CRUSHED_ZONE
from icemill.models.contact.extrusion import PUBLISHED_CRUSHED_ZONES as PUBLISHED_CRUSHED_ZONES
from icemill.models.contact.extrusion import crushed_zone_length as crushed_zone_length
from icemill.models.contact.extrusion import peak_pressure as peak_pressure
from icemill.models.contact.extrusion import published_pressure as published_pressure
