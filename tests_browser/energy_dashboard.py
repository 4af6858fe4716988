"""Finds its way in Home Assistant's energy dashboard."""

from datetime import datetime

from playwright.async_api import expect

from tools.demo.usage import ATHENS


async def avoid_the_repeated_hour(page):
    """In autumn's second 03:00, the dashboard refreshes without pause and never shows."""
    now = datetime.now(ATHENS)
    if now.replace(fold=0).utcoffset() != now.replace(fold=1).utcoffset():
        await page.clock.set_system_time(now.replace(hour=4))


async def show_this_month(page):
    await page.get_by_role("button", name="Select time period").click()
    await page.get_by_role("button", name="This month").click()
    await expect(page.get_by_role("button", name="This month")).to_be_hidden()


def total_cost(page):
    return page.get_by_role("row", name="Grid total").get_by_role("cell").last
