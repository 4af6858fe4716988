"""Enough to reproduce a supply's last two bills."""

from dataclasses import asdict
import json
import re
from typing import Any

from homeassistant.components.diagnostics import REDACTED, async_redact_data
from homeassistant.core import HomeAssistant

from .base.calendar import Period, add_months
from .base.const import CONF_ENTSOE_TOKEN, CONF_PRICES_URL, DEVICE_SUBENTRY
from .feeds.catalogue import async_get_catalogue_feed
from .host import clock
from .present.responses import bill_response, iso
from .runtime.supply import SupplyEntry
from .storage.entry import change_data, entry_data, read_entry

_BULKY = ("quarters", "export_shapes")
# HEDNO's statistics have the supply number in their ids, which tells where the home is.
_SUPPLY_NUMBER = re.compile(r"(?<=[a-z]_)\d{8,}")


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: SupplyEntry
) -> dict[str, Any]:
    """Return the bill function's arguments, exactly, and its results."""
    supply = entry.runtime_data
    snapshot, inputs, wording = supply.snapshot, supply.snapshot.inputs, supply.wording
    usage, market, bill = snapshot.usage, inputs.market, snapshot.running.bill
    period, previous = snapshot.running.period, snapshot.hourly.previous_bill
    days = Period(inputs.settings.contract.cycle.before(period).first, period.last)
    stored, catalogue = read_entry(entry), await async_get_catalogue_feed(hass)
    months = (add_months(period.last, -back, 1) for back in range(12))
    bank = inputs.pricing.bank
    found = {
        "now": iso(clock.now()),
        "settings": {
            "data": entry_data(stored),
            "changes": [change_data(stored.timeline, day) for day in stored.timeline.dates],
            "options": async_redact_data(stored.options, {CONF_ENTSOE_TOKEN, CONF_PRICES_URL}),
        },
        "plans": [
            {"settings": dict(plan.subentry.data), "memory": asdict(plan.memory)}
            for plan in supply.loads.plans
        ],
        "devices": [dict(device.data) for device in entry.get_subentries_of_type(DEVICE_SUBENTRY)],
        "catalogue": inputs.catalogue.revision,
        "price_file": catalogue.price_file.diagnostics(),
        "pasted_rows": {str(month): rows for month, rows in catalogue.pasted_months.items()},
        "bill": bill and bill_response(bill, wording) | {"until": iso(bill.until)},
        "previous_bill": previous and bill_response(previous, wording),
        "usage": {
            "start": usage.start and iso(usage.start),
            "end": usage.end and iso(usage.end),
            **{
                name: {iso(at): str(kwh) for at, kwh in sorted(kwhs.items()) if at >= days.start}
                for name, kwhs in (
                    ("hours", usage.hours),
                    ("reduced", usage.reduced),
                    ("quarters", usage.quarters),
                    ("exported", usage.exported.hours if usage.exported else {}),
                    ("produced", usage.produced.hours if usage.produced else {}),
                )
            },
            "estimated": [iso(hour) for hour in sorted(usage.estimated)],
            "missing": [iso(hour) for hour in sorted(usage.missing)],
            "glitches": {
                source: [iso(hour) for hour in series.glitches]
                for source, series in inputs.metering.series.items()
            },
        },
        "banked_before": bank and str(bank.before(days.first).kwh),
        "market": {
            "hours": {
                iso(hour): str(price)
                for hour in days.hours()
                if (price := market.hour(hour)) is not None
            },
            "month_means": {
                month.isoformat(): str(mean)
                for month in months
                if (mean := market.month_mean(month)) is not None
            },
        },
        "feed": supply.feeds.market.diagnostics(),
        "journal": {
            key: value for key, value in supply.journal.as_stored().items() if key not in _BULKY
        },
    }
    hidden: dict[str, Any] = json.loads(_SUPPLY_NUMBER.sub(REDACTED, json.dumps(found)))
    return hidden
