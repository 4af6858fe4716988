"""The kWh that were used in the running period before the meter's history begins."""

from decimal import Decimal

from ..base.calendar import HOUR, hour_of, next_whole_hour
from ..base.typed_input import KWH, InvalidInput, parse_fields
from ..contract.settings import StoredUnrecorded
from ..host import clock
from ..insights.snapshot import Snapshot
from ..usage.model import Zone
from .fields import Fields, figures
from .step import Typed

_ZONE_OF = {"kwh_so_far": Zone.NORMAL, "reduced_kwh_so_far": Zone.REDUCED}


def so_far_fields(snapshot: Snapshot) -> Fields:
    """Ask for each zone's kWh so far, if the meter's history starts inside the period."""
    recorded_from = snapshot.usage.recorded_from
    if recorded_from is None or recorded_from <= snapshot.running.period.start:
        return {}
    return figures(dict.fromkeys(_zones_by_field(snapshot), "kWh"))


def parse_so_far(typed: Typed, snapshot: Snapshot) -> StoredUnrecorded | None:
    """Take what was recorded off the kWh that the user read from the meter."""
    usage, zones = snapshot.usage, _zones_by_field(snapshot)
    if (
        not (so_far := parse_fields(typed, dict.fromkeys(zones, KWH)))
        or usage.recorded_from is None
    ):
        return None
    zone_hours = snapshot.inputs.catalogue.zones if len(zones) > 1 else None
    recorded = usage.total(
        range(usage.recorded_from, snapshot.running.period.end, HOUR), zone_hours
    )
    before = {}
    for key, zone in zones.items():
        if key not in so_far:
            raise InvalidInput("required", key)
        if (kwh := Decimal(so_far[key]) - recorded.of(zone)) < 0:
            raise InvalidInput("less_than_recorded", key, lowest=round(recorded.of(zone), 1))
        before[zone.value] = str(kwh)
    awaited = [next_whole_hour(usage.end or 0), hour_of(clock.now())]
    return StoredUnrecorded(end=usage.recorded_from, kwh=before, awaited=awaited)


def _zones_by_field(snapshot: Snapshot) -> dict[str, Zone]:
    is_zoned = snapshot.inputs.settings.contract.terms_on(snapshot.inputs.today).dual_zone
    return {key: zone for key, zone in _ZONE_OF.items() if is_zoned or zone is Zone.NORMAL}
