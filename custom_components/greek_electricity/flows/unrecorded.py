"""The kWh that were used in the running period before the meter's history begins.

Readings have taken their place. The form shows only what is stored, but still takes the old fields.
"""

from decimal import Decimal

import probatio as vol

from ..base.calendar import DAY, HOUR, hour_of, local, next_whole_hour
from ..base.typed_input import KWH, InvalidInput, parse_fields
from ..contract.settings import StoredUnrecorded
from ..host import clock
from ..host.wording import Wording
from ..insights.snapshot import Snapshot
from ..usage.model import Zone
from .fields import Fields, list_selector
from .step import Typed

_ZONE_OF = {"kwh_so_far": Zone.NORMAL, "reduced_kwh_so_far": Zone.REDUCED}

FORGET_SO_FAR = "forget_kwh_so_far"
SO_FAR_KEYS = tuple(_ZONE_OF)
_MOST_A_DAY = 200


def so_far_fields(stored: StoredUnrecorded | None, wording: Wording) -> Fields:
    """Show the kWh that are stored, with a way to remove them."""
    if stored is None:
        return {}
    kwh = " + ".join(wording.detail(round(Decimal(each), 1)) for each in stored["kwh"].values())
    label = f"{kwh} kWh → {wording.detail(local(stored['end']))}"
    return {vol.Optional(FORGET_SO_FAR): list_selector({"stored": label}, multiple=True)}


def parse_so_far(typed: Typed, snapshot: Snapshot) -> StoredUnrecorded | None:
    """Take what was recorded off the kWh that the user read from the meter."""
    usage, zones = snapshot.usage, _zones_by_field(snapshot)
    if (
        not (so_far := parse_fields(typed, dict.fromkeys(zones, KWH)))
        or usage.recorded_from is None
        or usage.recorded_from <= snapshot.running.period.start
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
        if kwh > _MOST_A_DAY * max(
            1, (usage.recorded_from - snapshot.running.period.start) // DAY + 1
        ):
            raise InvalidInput("looks_like_reading", key, value=typed[key])
        before[zone.value] = str(kwh)
    awaited = [next_whole_hour(usage.end or 0), hour_of(clock.now())]
    return StoredUnrecorded(end=usage.recorded_from, kwh=before, awaited=awaited)


def _zones_by_field(snapshot: Snapshot) -> dict[str, Zone]:
    is_zoned = snapshot.inputs.settings.contract.terms_on(snapshot.inputs.today).dual_zone
    return {key: zone for key, zone in _ZONE_OF.items() if is_zoned or zone is Zone.NORMAL}
