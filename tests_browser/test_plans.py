"""A water heater gets a plan, which lives through a power cut: on a phone, in Greek."""

import asyncio

from playwright.async_api import expect

from tools.demo.household import CARD, DOMAIN, HEATER, report_readings

from .reading import eventually
from .test_contract import INTEGRATION_PAGE, submit
from .visitor import CARD_TAG, PHONE, STICKING_OUT, Visitor

TITLE = "Εξοχικό"


async def test_a_plan_is_added_after_a_mistake_and_deleted(visit, show_card, client, added_entries):
    entry_id = await client.add_entry(
        DOMAIN, {"product": "ppc_g1", "dual_zone": True, "energy": []}
    )
    await client.command("config_entries/update", entry_id=entry_id, title=TITLE)
    page = await visit(INTEGRATION_PAGE, language="el", device=PHONE)
    await page.get_by_role("button", name="Προσθήκη προγράμματος").click()
    await page.locator("dialog-pick-config-entry ha-list-item-button", has_text=TITLE).click()
    await page.get_by_role("button", name="Λειτουργία στις φθηνότερες ώρες").click()
    for name, text in (("name", "Θερμοσίφωνας"), ("hours", "25"), ("power_kw", "4 kW")):
        await page.locator(f"input[name={name}]").first.fill(text)
    await submit(page)
    await expect(page.get_by_text("Ελέγξτε το πεδίο «Ώρες λειτουργίας»")).to_be_in_viewport()
    await expect(page.get_by_text("Η λειτουργία θέλει 25:00 ώρες")).to_be_visible()
    await page.locator("input[name=hours]").first.fill("1,5")
    await submit(page)
    await expect(page.locator("step-flow-create-entry")).to_be_attached()

    card = await show_card({"entry_id": entry_id, "view": "loads"}, language="el", device=PHONE)
    await expect(card.locator(".item")).to_contain_text("Θερμοσίφωνας")
    for press in ("Παράλειψη", "Να μην παραλειφθεί"):
        await card.get_by_role("button", name=press).click()
    await expect(card.get_by_role("button", name="Παράλειψη")).to_be_visible()
    assert await card.evaluate(STICKING_OUT) == []

    await page.goto(INTEGRATION_PAGE)
    row = page.locator("ha-config-entry-row", has_text=TITLE).locator("ha-config-sub-entry-row")
    await row.get_by_role("button", name="Μενού").first.click()
    await page.get_by_role("menuitem", name="Διαγραφή").click()
    await page.locator("dialog-box").get_by_role("button", name="Διαγραφή").click()
    await expect(card.get_by_text("Δεν υπάρχουν ακόμη προγράμματα")).to_be_visible()


async def test_a_plan_is_added_changed_and_removed_on_the_card(
    show_card, client, added_entries, pytestconfig
):
    entry_id = await client.add_entry(
        DOMAIN, {"product": "ppc_g1", "dual_zone": True, "energy": []}
    )
    card = await show_card({"entry_id": entry_id}, language="el", device=PHONE)

    async def press(name):
        await card.get_by_role("button", name=name, exact=True).click()

    async def look(name):
        assert await card.evaluate(STICKING_OUT) == []
        if folder := pytestconfig.getoption("pictures"):
            await card.screenshot(path=folder / f"plan-{name}.png")

    await card.get_by_role("tab", name="Συσκευές").click()
    await press("Προσθήκη προγράμματος")
    await card.locator("select[name=load]").select_option(HEATER)
    for name, text in (("name", "Θερμοσίφωνας"), ("hours", "1,30"), ("power_kw", "4")):
        await card.locator(f"input[name={name}]").fill(text)
    await card.get_by_text("Περισσότερες ρυθμίσεις").click()
    await press("Κυρ")
    await press("Αποθήκευση")
    await expect(card.get_by_role("alert")).to_contain_text("1:30")
    await look("form")
    await card.locator("input[name=hours]").fill("0:50")
    await press("Αποθήκευση")
    await expect(card.locator(".item")).to_contain_text("Λειτουργία τώρα")
    await look("added")

    await press("Αλλαγή")
    await expect(card.locator("input[name=hours]")).to_have_value("0:50")
    await expect(card.locator("select[name=load]")).to_have_value(HEATER)
    await expect(card.locator("button[aria-pressed=false]")).to_have_text("Κυρ")
    await card.locator("input[name=power_kw]").fill("9")
    await press("Αποθήκευση")
    await expect(card.locator(".item")).to_contain_text("Δεν χωράει")
    await look("changed")

    for name in ("Αλλαγή", "Διαγραφή"):
        await press(name)
    await look("removal")
    await press("Διαγραφή")
    await expect(card.get_by_text("Δεν υπάρχουν ακόμη προγράμματα")).to_be_visible()


async def test_a_run_goes_on_after_a_power_cut(browser, login, demo, client, dashboard, home):
    # Not `visit`: the browser logs each attempt to reconnect as an error.
    visitor = await Visitor.arrive(
        browser, demo.server.url, storage_state=login, language="el", device=PHONE
    )
    await visitor.page.goto(await dashboard({"type": CARD, "entry_id": home, "view": "loads"}))
    card = visitor.page.locator(CARD_TAG)

    async def heater_is(state):
        async def check():
            assert (await client.get(f"/api/states/{HEATER}"))["state"] == state

        await eventually(check)

    await card.get_by_role("button", name="Παράλειψη").click()
    await heater_is("off")
    await card.get_by_role("button", name="Λειτουργία τώρα").click()
    await heater_is("on")
    await asyncio.sleep(12)  # Home Assistant saves the new dashboard after ten seconds.
    await demo.server.kill()
    await demo.server.start()
    await client.wait_until_running()
    await report_readings(client)
    await heater_is("on")
    await card.get_by_role("button", name="Διακοπή").click()
    await heater_is("off")
    await card.get_by_role("button", name="Να μην παραλειφθεί").click()
    await visitor.page.context.close()
    demo.server.forgive(
        "The system could not validate that the sqlite3 database", "Ended unfinished session"
    )


async def test_the_week_ahead_is_drawn_apart(show_card, home):
    card = await show_card({"entry_id": home}, language="el", device=PHONE)
    await card.get_by_role("button", name="Η επόμενη εβδομάδα").click()
    await expect(card.locator(".forecast").nth(5)).to_be_visible()
    await expect(card.locator(".chart")).to_have_count(0)
    assert await card.evaluate(STICKING_OUT) == []
