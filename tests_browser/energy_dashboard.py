"""Finds its way in Home Assistant's energy dashboard."""

from playwright.async_api import expect


async def show_this_month(page):
    await page.get_by_role("button", name="Select time period").click()
    await page.get_by_role("button", name="This month").click()
    await expect(page.get_by_role("button", name="This month")).to_be_hidden()


def total_cost(page):
    return page.get_by_role("row", name="Grid total").get_by_role("cell").last
