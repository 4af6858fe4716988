"""What each action takes."""

from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.helpers import config_validation as cv
import probatio as vol

from ..base.const import (
    CONF_COMPARE_WITH,
    CONF_CONTRACT_START,
    CONF_DIRECT_DEBIT,
    CONF_DUAL_ZONE,
    CONF_EFFECTIVE_FROM,
    CONF_EXIT_FEE,
    CONF_EXPORT_FEE,
    CONF_FEED_IN_PRICE,
    CONF_HOURLY_METER,
    CONF_MUNICIPAL,
    CONF_ONLINE_ACCOUNT,
    CONF_PAYS_ON_TIME,
    CONF_POWER_KVA,
    CONF_PRODUCT,
    CONF_SAVING_TARGET,
    CONF_SMART_METER,
    CONF_SOCIAL_TARIFF,
    CONF_SOLAR_SCHEME,
    CONF_YEARLY_KWH,
)
from ..contract.month_prices import MONTH_PRICE_FIELDS
from ..contract.offers import ADVICE_FIGURES
from ..contract.paper_bills import SOLAR_KWH
from ..contract.plans import PAUSE, RUN, WEEKDAYS
from ..contract.timeline import DEFAULT_TERMS, SENSOR_KEYS, SWITCHES
from ..contract.typed_figures import CUSTOM_FIGURES, MUNICIPAL_FIGURES
from ..editing.readings import READING_FIELDS
from ..usage.model import Topic

type _Fields = dict[vol.Marker, object]

PRICE_BASES = ("historical", "current", "year_ahead")
BILL_SWITCHES = (
    CONF_DUAL_ZONE,
    CONF_DIRECT_DEBIT,
    CONF_PAYS_ON_TIME,
    CONF_ONLINE_ACCOUNT,
    CONF_SAVING_TARGET,
    CONF_HOURLY_METER,
)
BILL_SOLAR_FIELDS = (CONF_SOLAR_SCHEME, *SOLAR_KWH, CONF_FEED_IN_PRICE, CONF_EXPORT_FEE)


# These two let any value through, so that a wrong one gets a translated error of ours.
def _required(*keys: str) -> _Fields:
    return {vol.Required(key): object for key in keys}


def _optional(*keys: str) -> _Fields:
    return {vol.Optional(key): object for key in keys}


def _switch(key: str, *, default: bool = False) -> _Fields:
    return {vol.Optional(key, default=default): cv.boolean}


NOTHING = vol.Schema({})
SUPPLY = vol.Schema({vol.Optional(ATTR_CONFIG_ENTRY_ID): cv.string})

CALCULATE_BILL = SUPPLY.extend(
    {
        **_required("start", "end"),
        **_optional("kwh", "reduced_kwh", *BILL_SOLAR_FIELDS),
        **_optional(CONF_CONTRACT_START, CONF_POWER_KVA, CONF_SOCIAL_TARIFF),
        vol.Optional(CONF_PRODUCT): cv.string,
        **{vol.Optional(key): cv.boolean for key in BILL_SWITCHES},
    }
)
PAST_BILL = vol.Schema(_required("periods_back"))
GET_PRICES = SUPPLY.extend(_optional("start", "end") | _switch("forecast"))
FIND_CHEAPEST_HOURS = SUPPLY.extend(
    _optional("duration", "kwh", "power_kw", "earliest", "latest")
    | _switch("forecast")
    | _switch("continuous", default=True)
)
CALCULATE_DEVICE_COST = SUPPLY.extend(
    {vol.Required("energy"): cv.string, **_required("start"), **_optional("end")}
)
GET_MESSAGE = SUPPLY.extend(
    {**_required("topic"), **_optional("date"), vol.Optional("language"): cv.string}
)

START_BILLING_PERIOD = SUPPLY.extend(_required("date"))
RECALCULATE = SUPPLY.extend(_required("start"))
SET_MONTH_PRICES = SUPPLY.extend(
    _required("month") | _optional(*MONTH_PRICE_FIELDS) | _switch("confirm")
)
IMPORT_PRICES = vol.Schema({vol.Required("text"): cv.string})

COMPARE_PRODUCTS = SUPPLY.extend(
    _optional("start", "end", "prices", "offers", CONF_YEARLY_KWH, CONF_EXIT_FEE)
)
ADD_OFFER = SUPPLY.extend(_optional("kind", "replaces", *CUSTOM_FIGURES) | _switch("confirm"))
REMOVE_OFFER = SUPPLY.extend({vol.Required("name"): cv.string})
SET_ADVICE = SUPPLY.extend(
    _optional(CONF_EXIT_FEE, CONF_COMPARE_WITH, *ADVICE_FIGURES)
    | {vol.Optional(CONF_SMART_METER): cv.boolean}
)
SIGN_NEXT = vol.Schema(
    {**_required(CONF_EFFECTIVE_FROM), vol.Required(CONF_PRODUCT): str, vol.Optional("offer"): str}
)
UNDO_SIGN = vol.Schema(_required(CONF_EFFECTIVE_FROM))

CHANGE_CONTRACT = SUPPLY.extend(
    {
        **_optional(*(DEFAULT_TERMS.keys() - {CONF_PRODUCT, *SWITCHES, *SENSOR_KEYS})),
        **_optional(CONF_EFFECTIVE_FROM, *CUSTOM_FIGURES, *MUNICIPAL_FIGURES),
        **{vol.Optional(key): cv.boolean for key in SWITCHES},
        **{vol.Optional(key): vol.All(cv.ensure_list, [cv.string]) for key in SENSOR_KEYS},
        vol.Optional(CONF_PRODUCT): vol.All(cv.string, str.strip),
    }
)
REMOVE_CONTRACT_CHANGE = SUPPLY.extend(_required(CONF_EFFECTIVE_FROM))

ADD_READING = SUPPLY.extend(
    _optional("at", "meter", "replaces", *READING_FIELDS) | _switch("confirm")
)
REMOVE_READING = SUPPLY.extend(_required("at"))
ANSWER_METER_QUESTION = SUPPLY.extend(
    {vol.Required("sensor"): cv.string, **_required("at"), vol.Optional("real"): cv.boolean}
)
ANSWER_SENSOR_QUESTION = SUPPLY.extend(
    {
        vol.Required("sensor"): cv.string,
        vol.Required("topic"): vol.Coerce(Topic),
        vol.Optional("answer"): cv.boolean,
    }
)

SAVE_PLAN = vol.Schema(
    {
        vol.Optional("plan_id"): str,
        vol.Required("kind"): vol.In((RUN, PAUSE)),
        **{vol.Optional(key): cv.entity_id for key in ("load", "condition", "energy")},
        **{vol.Optional(key): str for key in ("mode", "idle_mode")},
        **_optional("name", "hours", "kwh", "power_kw", "max_price", "max_hours"),
        **_optional("earliest", "latest"),
        vol.Optional("days", default=list(WEEKDAYS)): [vol.In(WEEKDAYS)],
        **{
            vol.Optional(key, default=True): bool for key in ("continuous", "only_if_affects_price")
        },
        **_switch("forecast"),
    }
)
REMOVE_PLAN = vol.Schema({vol.Required("plan_id"): str})

_WHICH_BILL = _required("start") | _optional("kind")
ADD_BILL = SUPPLY.extend(
    {
        **_optional("start", "end", "kind", "kwh", "reduced_kwh", "total_kwh", *SOLAR_KWH),
        **_optional(CONF_POWER_KVA, "printed", CONF_MUNICIPAL, "next_reading"),
        **_switch("use_kwh"),
        vol.Optional("replaces"): vol.Schema(_WHICH_BILL),
    }
)
REMOVE_BILL = SUPPLY.extend(_WHICH_BILL)
APPLY_BILL_CAUSES = REMOVE_BILL.extend(_switch("always"))
READ_BILL = vol.Schema({vol.Optional("text", default=""): str, vol.Optional("pdf"): str})
