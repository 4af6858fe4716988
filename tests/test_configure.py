"""Configure changes nothing but what the user changed in it, and nothing when it is refused."""

from tests.household import G1
from tests.test_pasted_prices import HERON, PAGE


async def test_a_refused_form_removes_no_pasted_prices(house):
    await house.begin("2026-12-10 10:00")
    await house.add(HERON, energy=())
    await house.call("import_prices", text=PAGE)
    form = await house.configure({"forget_pasted": ["2026-12-01"], "contract_start": "2006-05-01"})
    assert form["errors"] == {"contract_start": "before_product"}
    assert house.value("supply_price") == 0.3


async def test_a_form_that_stood_open_keeps_the_advice_that_was_set_meanwhile(house):
    await house.begin("2026-11-20")
    await house.add(G1, energy=())
    await house.call("set_advice", saving_threshold=50)
    flows = house.hass.config_entries.options
    form = await flows.async_init(house.entry.entry_id)
    await house.call("set_advice", yearly_kwh=4380)
    await flows.async_configure(form["flow_id"], {"cheapest_hours": 3})
    await house.settle()
    options = house.entry.options
    assert (options.get("yearly_kwh"), options["cheapest_hours"]) == ("4380", 3)
    assert "saving_threshold" not in options  # Its field was emptied.
