"""Fill in Home Assistant's forms."""


async def pick_product(page, name):
    """Search the list of products, and choose the first that has the name."""
    await page.locator("ha-selector-select").first.click()
    await page.locator("ha-picker-combo-box input").fill(name)
    await page.locator("ha-picker-combo-box ha-combo-box-item").filter(has_text=name).first.click()
