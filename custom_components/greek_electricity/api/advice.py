"""The actions that compare products, and that keep what the comparison goes on."""

from dataclasses import replace
from decimal import Decimal

from homeassistant.core import HomeAssistant
import homeassistant.helpers.config_validation as cv
import probatio as vol

from ..base.calendar import ONE_DAY, add_months
from ..base.const import (
    CONF_COMPARE_WITH,
    CONF_EFFECTIVE_FROM,
    CONF_EXIT_FEE,
    CONF_PRODUCT,
    CONF_YEARLY_KWH,
)
from ..base.typed_input import InvalidInput, parse_choice, parse_date, parse_fields
from ..contract.edits import Edit
from ..contract.offers import ADVICE_FIGURES, parse_offer, parse_offers
from ..contract.typed_figures import CUSTOM_FIGURES
from ..contract.typed_settings import EXIT_FEE, parse_settings
from ..editing.editor import async_get_editor
from ..editing.offers import async_add_offer, async_sign, offers_without, with_advice
from ..feeds.year_ahead import Given
from ..host import clock
from ..insights.best_offers import BestOffers
from ..present.advice import (
    advice_settings_response,
    comparison_response,
    offers_response,
    year_ahead_response,
)
from ..present.contract import contract_response
from ..present.responses import Json
from ..runtime.supply import Supply
from .arguments import AS_TYPED, SUPPLY_SCHEMA, Action, Arguments, checked_period
from .queries import queries_of

PRICE_BASES = ("historical", "current", "year_ahead")
_YEAR_FIGURES = {CONF_YEARLY_KWH: ADVICE_FIGURES[CONF_YEARLY_KWH], CONF_EXIT_FEE: EXIT_FEE}
_COMPARE_SCHEMA = SUPPLY_SCHEMA.extend(
    {vol.Optional(key): AS_TYPED for key in ("start", "end", "prices", "offers", *_YEAR_FIGURES)}
)
_ADD_OFFER_SCHEMA = SUPPLY_SCHEMA.extend(
    {vol.Optional(key): AS_TYPED for key in ("kind", "replaces", *CUSTOM_FIGURES)}
)
_REMOVE_OFFER_SCHEMA = SUPPLY_SCHEMA.extend({vol.Required("name"): cv.string})
_SET_ADVICE_SCHEMA = SUPPLY_SCHEMA.extend(
    {vol.Optional(key): AS_TYPED for key in (CONF_EXIT_FEE, CONF_COMPARE_WITH, *ADVICE_FIGURES)}
)


async def _compare_products(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    prices = parse_choice(data.get("prices", "historical"), "prices", PRICE_BASES)
    offers = parse_offers(data.get("offers", []), supply.snapshot.inputs.catalogue)
    figures = {key: Decimal(text) for key, text in parse_fields(data, _YEAR_FIGURES).items()}
    queries = queries_of(hass, supply)
    if prices == "year_ahead":
        for key in data.keys() & {"start", "end"}:
            raise InvalidInput("year_has_no_dates", key)
        year = await queries.async_year_ahead(Given(offers, **figures))
        if not offers and not figures:
            # It has fetched last year's market prices, which the sensor's figure may have lacked.
            supply.feeds.best_offers = BestOffers.of(year)
            supply.coordinator.async_wake()
        return year_ahead_response(year, supply.wording)
    for key in figures:
        raise InvalidInput("only_for_year_ahead", key)
    span = None
    if "start" in data or "end" in data:
        last = parse_date(data.get("end", clock.today() - ONE_DAY), "end")
        span = checked_period(
            parse_date(data.get("start", add_months(last + ONE_DAY, -12)), "start"), last
        )
    return comparison_response(
        await queries.async_compare(span, offers, current=prices == "current"), supply.wording
    )


async def _list_offers(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    return offers_response(supply.feeds.settings.advice.offers)


async def _add_offer(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    editor = await async_get_editor(hass, supply.entry)
    typed = {key: data[key] for key in data.keys() & {"kind", *CUSTOM_FIGURES}}
    async_add_offer(editor, parse_offer(typed, editor.catalogue), str(data.get("replaces") or ""))
    await supply.coordinator.async_refresh()
    return offers_response(editor.stored.offers)


async def _remove_offer(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    editor = await async_get_editor(hass, supply.entry)
    editor.async_save(
        replace(editor.stored, offers=offers_without(editor.stored.offers, data["name"], "name"))
    )
    await supply.coordinator.async_refresh()
    return offers_response(editor.stored.offers)


async def _set_advice(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    editor = await async_get_editor(hass, supply.entry)
    stored, today = editor.stored, clock.today()
    stored = replace(stored, options=with_advice(stored.options, data, editor.catalogue))
    if CONF_EXIT_FEE in data:
        edit = Edit(today, parse_settings({CONF_EXIT_FEE: data[CONF_EXIT_FEE]}), is_correction=True)
        stored = replace(stored, timeline=editor.checked(edit))
    editor.async_save(stored)
    await supply.coordinator.async_refresh()
    return advice_settings_response(supply.feeds.settings, today)


async def _sign_next(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    editor = await async_get_editor(hass, supply.entry, supply.wording.language)
    async_sign(
        editor,
        parse_date(data[CONF_EFFECTIVE_FROM], CONF_EFFECTIVE_FROM),
        data[CONF_PRODUCT],
        data.get("offer"),
    )
    await supply.coordinator.async_refresh()
    return contract_response(editor.stored.timeline)


# For the card alone. Unlike `change_contract`, it never overwrites a change.
SIGN_NEXT = Action(
    vol.Schema(
        {
            vol.Required(CONF_EFFECTIVE_FROM): AS_TYPED,
            vol.Required(CONF_PRODUCT): str,
            vol.Optional("offer"): str,
        }
    ),
    _sign_next,
)
ADVICE_QUESTIONS = {
    "compare_products": Action(_COMPARE_SCHEMA, _compare_products, can_be_long=True),
    "list_offers": Action(SUPPLY_SCHEMA, _list_offers),
}
ADVICE_COMMANDS = {
    "add_offer": Action(_ADD_OFFER_SCHEMA, _add_offer),
    "remove_offer": Action(_REMOVE_OFFER_SCHEMA, _remove_offer),
    "set_advice": Action(_SET_ADVICE_SCHEMA, _set_advice),
}
