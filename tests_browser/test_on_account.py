"""A home with four-monthly bills enters one on account: on a phone, in Greek."""

from datetime import datetime, timedelta

from playwright.async_api import expect

from tools.demo.household import DOMAIN
from tools.demo.usage import ATHENS

from .visitor import PHONE, STICKING_OUT


async def test_a_bill_on_account_comes_off_whole(show_card, client, added_entries):
    entry_id = await client.add_entry(DOMAIN, {"product": "ppc_g1", "energy": []})
    today = datetime.now(ATHENS).date()
    first, last = (today - timedelta(days=days) for days in (40, 11))

    async def call(action, **data):
        return await client.call_action(f"{DOMAIN}.{action}", config_entry_id=entry_id, **data)

    await call(
        "change_contract",
        municipal={"area": 80, "fee_rate": 1.5, "zone_price": 1200, "age_factor": 0.65},
    )
    settled = {"start": str(first - timedelta(days=122)), "end": str(first - timedelta(days=1))}
    await call("add_bill", **settled, kwh=600, use_kwh=True)
    card = await show_card({"entry_id": entry_id, "view": "bills"}, language="el", device=PHONE)
    await card.get_by_role("button", name="Πληκτρολόγηση").click()
    await card.locator("select").first.select_option("on_account")
    for index, day in enumerate((first, last)):
        await card.locator("input[type=date]").nth(index).fill(str(day))
    await card.get_by_label("Ρεύμα, με ΦΠΑ").fill("40")
    await card.get_by_label("Διάφορα").fill("15,50")
    assert await card.evaluate(STICKING_OUT) == []
    await card.get_by_role("button", name="Αποθήκευση και έλεγχος").click()
    await expect(card).to_contain_text("55,50")
