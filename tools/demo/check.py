"""Verifies a running demo through Home Assistant's API."""

from datetime import date, timedelta
from typing import Any

from tools.harness.client import Client
from tools.harness.waiting import HarnessError

from .household import DOMAIN, HOME, SUPPLIES, entry_id_of, wait_until_priced
from .running import Demo


async def check_demo(demo: Demo) -> None:
    """Print what works, and raise an error at the first thing that does not."""
    client = demo.client
    print(f"Home Assistant {(await client.get('/api/config'))['version']}")
    for supply in SUPPLIES:
        entry_id = await entry_id_of(client, supply)
        status = await wait_until_priced(client, entry_id)
        price = await _value(client, entry_id, "current_price")
        bill = await _value(client, entry_id, "bill")
        print(f"{supply.title}: {price} EUR/kWh now, a bill of {bill} EUR so far")
        if supply is HOME:
            await _call_every_action(client, entry_id, status)
    await _check_energy_dashboard(client)
    await demo.server.stop()
    if complaints := demo.server.complaints():
        raise HarnessError("\n".join(["The log is not clean:", *complaints]))
    print("The log is clean")


async def _value(client: Client, entry_id: str, key: str) -> float:
    state = (await client.state(f"{entry_id}_{key}"))["state"]
    try:
        return float(state)
    except ValueError:
        raise HarnessError(f"The sensor {key} is {state}") from None


def _action_data(status: dict[str, Any]) -> dict[str, dict[str, Any]]:
    period_start = date.fromisoformat(status["bill"]["period_start"])
    last_day = period_start - timedelta(days=1)
    return {
        "calculate_bill": {"start": str(last_day.replace(day=1)), "end": str(last_day)},
        "get_prices": {},
        "find_cheapest_hours": {"duration": {"minutes": 30}},
        "compare_products": {},
        "start_billing_period": {"date": str(period_start)},
        "recalculate": {"start": str(period_start)},
    }


async def _call_every_action(
    client: Client, entry_id: str, status: dict[str, Any]
) -> None:
    data = _action_data(status)
    offered = (await client.command("get_services"))[DOMAIN]
    if offered.keys() != data.keys():
        raise HarnessError(
            f"The check and the integration differ in {offered.keys() ^ data.keys()}"
        )
    for action, fields in data.items():
        if not await client.call_action(
            f"{DOMAIN}.{action}", config_entry_id=entry_id, **fields
        ):
            raise HarnessError(f"{action} gave an empty response")
    await wait_until_priced(client, entry_id)
    print(f"Actions answer: {', '.join(data)}")


async def _check_energy_dashboard(client: Client) -> None:
    validation = await client.command("energy/validate")
    if any(validation["energy_sources"]):
        raise HarnessError(f"The energy dashboard objects: {validation}")
    print("The energy dashboard accepts the cost statistic")
