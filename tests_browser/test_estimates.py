"""Γ1 above its limit, in a month with no prices: on a phone, in Greek."""

from datetime import datetime, timedelta
import re

from playwright.async_api import expect

from tools.demo.household import DOMAIN
from tools.demo.usage import ATHENS

from .visitor import PHONE, STICKING_OUT

TITLE = "Μονοκατοικία"
RANGE = re.compile(r"\d+(,\d\d)?\s€ – \d+(,\d\d)?\s€")


async def test_an_estimate_shows_its_range_and_the_homes_own_tier(
    visit, show_card, client, added_entries
):
    entry_id = await client.add_entry(DOMAIN, {"product": "ppc_g1"})
    await client.command("config_entries/update", entry_id=entry_id, title=TITLE)
    today = datetime.now(ATHENS).date()
    for days_ago, reading in ((41, 1000), (1, 1520)):
        day = today - timedelta(days=days_ago)
        data = {"config_entry_id": entry_id, "at": str(day), "reading": reading}
        await client.post(f"/api/services/{DOMAIN}/add_reading", data)

    card = await show_card({"entry_id": entry_id}, language="el", device=PHONE)
    await expect(card.locator(".leads").first).to_contain_text(RANGE)
    await card.locator(".leads").first.click()
    await expect(card.locator(".headline .range")).to_contain_text(RANGE)
    await expect(card.locator(".headline .beside")).to_contain_text(RANGE)
    forecast = card.locator(".panel", has_text="Πάνω από 200 kWh τον μήνα")
    await expect(forecast.get_by_text("πιθανότατα από")).to_have_count(2)
    assert await card.evaluate(STICKING_OUT) == []

    page = await visit("/config/repairs", language="el", device=PHONE)
    await page.locator("ha-list-item-button", has_text=f"{TITLE}: οι τιμές του").click()
    await expect(page.get_by_text("€/kWh (> 200 kWh). Η πραγματική")).to_be_visible()
