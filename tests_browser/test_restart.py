"""A wall panel stays open while Home Assistant restarts."""

from playwright.async_api import expect

from tools.demo.household import CARD, rename_device, report_readings

from .visitor import CARD_TAG, Visitor


async def test_the_card_follows_its_supply_after_a_restart(
    browser, login, demo, client, dashboard, grandparents
):
    # Not `visit`: the browser logs each attempt to reconnect as an error.
    page = (await Visitor.arrive(browser, demo.server.url, storage_state=login)).page
    await page.goto(await dashboard({"type": CARD, "entry_id": grandparents}))
    heading = page.locator(CARD_TAG).locator("h2")
    await expect(heading).to_have_text("Grandparents")

    await demo.server.stop()
    await demo.server.start()
    await client.wait_until_running()
    await report_readings(client)
    await expect(page.locator(CARD_TAG).locator(".figure")).to_be_visible()

    for title in ("Yiayia", "Grandparents"):
        await rename_device(client, grandparents, title)
        await client.post(f"/api/config/config_entries/entry/{grandparents}/reload", {})
        await expect(heading).to_have_text(title)
    await page.context.close()
