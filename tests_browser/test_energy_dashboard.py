"""Our cost in Home Assistant's own energy dashboard."""

from playwright.async_api import expect

from tools.demo.household import cost_statistic

from .energy_dashboard import avoid_the_repeated_hour, show_this_month, total_cost
from .reading import eventually, figure, sensor


async def test_its_months_equal_the_bills(visit, client, home):
    page = await visit("/manifest.json")
    await avoid_the_repeated_hour(page)

    async def shows(key):
        # The cell is blank in a month's first minutes.
        cell = total_cost(page)
        shown = await figure(cell) if (await cell.inner_text()).strip() else 0
        assert shown == await sensor(client, home, key)

    async def months_agree():
        # The dashboard does not follow the statistic as it grows.
        await page.goto("/energy")
        await show_this_month(page)
        await eventually(lambda: shows("bill"), seconds=20)
        await page.get_by_role("button", name="Previous").click()
        await eventually(lambda: shows("previous_bill"), seconds=20)

    await eventually(months_agree, seconds=180)


async def test_a_repair_attaches_the_cost(visit, client, home):
    (grid,) = (await client.command("energy/get_prefs"))["energy_sources"]
    await client.command("energy/save_prefs", energy_sources=[{**grid, "stat_cost": None}])
    page = await visit("/config/repairs")

    await page.get_by_role("listitem").filter(has_text="Home: show your costs").click()
    await page.get_by_role("button", name="Submit").click()

    await expect(page.get_by_role("button", name="Finish")).to_be_visible()
    (grid,) = (await client.command("energy/get_prefs"))["energy_sources"]
    assert grid["stat_cost"] == cost_statistic(home)
