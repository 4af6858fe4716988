"""A home with no meter asks what to sign, types an offer and takes it: on a phone, in Greek."""

from playwright.async_api import expect

from tools.demo.household import DOMAIN

from .visitor import PHONE, STICKING_OUT


async def test_an_offer_is_typed_corrected_signed_and_removed(show_card, client, added_entries):
    entry_id = await client.add_entry(DOMAIN, {"product": "ppc_g1", "energy": []})
    card = await show_card({"entry_id": entry_id, "view": "compare"}, language="el", device=PHONE)

    def press(name):
        return card.get_by_role("button", name=name, exact=True).first.click()

    await card.get_by_label("Ετήσιες kWh").fill("4.000")
    await press("Αποθήκευση")
    await expect(card.get_by_role("alert")).to_contain_text("4.000")
    await card.get_by_label("Ετήσιες kWh").fill("4 000 kWh")
    await press("Αποθήκευση")
    best = card.locator(".options").first.locator("li")
    await expect(best).to_have_count(3)

    await press("Νέα προσφορά")
    await card.get_by_label("Όνομα προσφοράς").fill("<b>Φυλλάδιο</b>")
    await card.get_by_label("Πάγιο τον μήνα").fill("5 €/μήνα")
    await card.get_by_label("Τιμή (€/kWh)", exact=True).fill("9,9")
    await card.get_by_label("Διάρκεια").fill("12 μήνες")
    await press("Αποθήκευση")
    await expect(card.get_by_role("alert")).to_contain_text("λεπτά")
    await card.get_by_label("Τιμή (€/kWh)").first.fill("0,099")
    await press("Αποθήκευση")
    await expect(best.first).to_contain_text("1. <b>Φυλλάδιο</b>")

    await best.first.get_by_role("button").first.click()
    await expect(best.first.locator("tr")).not_to_have_count(0)
    assert await card.evaluate(STICKING_OUT) == []
    await press("Επόμενη σύμβασή μου")
    await press("Αποθήκευση")
    await expect(card.get_by_role("status")).to_contain_text("καταχωρίστηκε")
    contract = await client.call_action(f"{DOMAIN}.get_contract", config_entry_id=entry_id)
    assert contract["changes"][-1]["settings"]["custom"]["price"] == 0.099

    await best.first.get_by_role("button").first.click()
    for name in ("Αλλαγή", "Διαγραφή", "Διαγραφή"):
        await press(name)
    await expect(card.locator(".options").first).not_to_contain_text("Φυλλάδιο")

    await card.get_by_text("Όλα τα άλλα προϊόντα").click()
    await card.get_by_label("Χρώμα").select_option("green")
    await expect(card.locator("details .options").first.locator("li:not(.green)")).to_have_count(0)
