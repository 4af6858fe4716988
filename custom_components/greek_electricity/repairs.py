"""Choose the flow that fixes a repair."""

from collections.abc import Callable
from datetime import date
from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow
from homeassistant.core import HomeAssistant

from .flows.dashboard_repairs import AddToDashboardRepair, DashboardRepair
from .flows.meter_repairs import DoubtRepair, ReadingRepair
from .flows.repairs import (
    BankRepair,
    ContractRepair,
    MonthPricesRepair,
    SchemeRepair,
    SupplyRepair,
    UnknownProductRepair,
)
from .host import clock
from .runtime.supply import SupplyEntry

_FLOWS: dict[str, Callable[[SupplyEntry, date], SupplyRepair]] = {
    "add_to_dashboard": AddToDashboardRepair,
    "bank_unknown": BankRepair,
    "contract_ended": ContractRepair,
    "contract_ending": ContractRepair,
    "energy_dashboard": DashboardRepair,
    "export_meter_missing": SchemeRepair,
    "meter_doubt": DoubtRepair,
    "missing_night_price": MonthPricesRepair,
    "missing_prices": MonthPricesRepair,
    "price_needed": MonthPricesRepair,
    "reading_due": ReadingRepair,
    "solar_scheme": SchemeRepair,
    "unknown_product": UnknownProductRepair,
}


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None
) -> RepairsFlow:
    """Return the flow that fixes a repair."""
    if data is None:
        return ConfirmRepairFlow()
    entry = hass.config_entries.async_get_known_entry(data["entry_id"])
    occasion = date.fromisoformat(data["occasion"]) if data["occasion"] else clock.today()
    return _FLOWS[data["kind"]](entry, occasion)
