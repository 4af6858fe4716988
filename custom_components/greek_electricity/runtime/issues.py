"""Raise a repair while the user can do something, and clear it after."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..base.calendar import HOUR, ONE_DAY, add_months, athens_day, local
from ..base.const import DOMAIN
from ..base.notes import estimate, month_name
from ..billing.typed_months import ProductMonth
from ..contract.terms import Terms
from ..host import clock
from ..host.device import supply_name
from ..host.wording import Wording
from ..insights.inputs import SupplyInputs
from ..insights.missing_prices import day_to_ask_for
from ..insights.snapshot import Snapshot
from ..present.advice import best_markdown
from ..present.contract import as_plain_markdown
from ..recorder.dashboard import Dashboard
from ..storage.other_supplies import other_supplies
from .issue import Issue
from .meter_issues import meter_issues
from .on_dashboard import can_be_added, is_left_out, statistics_of
from .plans import Plans
from .solar_issues import solar_issues

_REMINDER_MONTHS = 2
_NO_PRICES_FOR = 3 * HOUR


@callback
def async_clear_issues(hass: HomeAssistant, entry_id: str, keep: set[str] | None = None) -> None:
    """Delete a supply's repairs: all of them, or those that are over."""
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        is_ours = domain == DOMAIN and entry_id in issue_id
        if is_ours and (keep is None or not (issue_id in keep or issue.is_persistent)):
            ir.async_delete_issue(hass, DOMAIN, issue_id)


@callback
def async_ask_for_product(hass: HomeAssistant, entry: ConfigEntry, terms: Terms) -> None:
    """Raise the one repair of a supply that cannot run, because its product is unknown."""
    issue = Issue("unknown_product", {"product": terms.product_id}, is_fixable=True)
    issue_id = _async_raise(hass, entry.entry_id, supply_name(hass, entry), issue)
    async_clear_issues(hass, entry.entry_id, {issue_id})


class Issues:
    """One supply's repairs."""

    _snapshot: Snapshot  # the latest

    def __init__(
        self,
        hass: HomeAssistant,
        entry_id: str,
        dashboard: Dashboard,
        plans: Plans,
        wording: Wording,
    ) -> None:
        self._hass, self._entry_id = hass, entry_id
        self._dashboard, self._plans, self._wording = dashboard, plans, wording
        self._missed: list[Issue] = []
        self._started = self._last_priced = clock.now()

    @callback
    def async_update(self, snapshot: Snapshot) -> None:
        """Bring the repairs in line with a snapshot."""
        self._snapshot, inputs, self._missed = snapshot, snapshot.inputs, self._missed_plans()
        found = [
            self._missing_month(snapshot),
            self._contract(inputs),
            self._no_prices(snapshot),
            *self._missed,
        ]
        if inputs.settings.has_meter:
            found += [self._no_cost(inputs), self._shared_meter(inputs)]
            # After a long stop every meter is silent until the recorder's next row.
            is_settled = inputs.now - self._started > HOUR // 2 and not inputs.is_usage_unreadable
            found += meter_issues(inputs, self._wording, self._started if is_settled else None)
            found += solar_issues(snapshot, self._wording)
        raised = {
            _async_raise(self._hass, self._entry_id, inputs.name, issue)
            for issue in filter(None, found)
        }
        async_clear_issues(self._hass, self._entry_id, raised)

    @callback
    def async_update_plans(self) -> None:
        """Do the same after the plans were revised."""
        if self._missed_plans() != self._missed:
            self.async_update(self._snapshot)

    def _missed_plans(self) -> list[Issue]:
        return [
            Issue(
                "plan_missed",
                {
                    "plan": as_plain_markdown(plan.subentry.title),
                    "time": self._wording.detail(local(missed)),
                },
                occasion=athens_day(missed),
                subject=plan.subentry.subentry_id,
            )
            for plan in self._plans.all
            if (missed := plan.memory.missed)
        ]

    def _missing_month(self, snapshot: Snapshot) -> Issue | None:
        """Ask for one month at a time."""
        pricing = snapshot.inputs.pricing
        if (day := day_to_ask_for(pricing, snapshot.running.period, snapshot.inputs.today)) is None:
            return None
        month = ProductMonth.of(pricing, day)
        names = {"product": self._wording.product(month.product), "month": month_name(day)}
        if (rates := month.rates) is None:
            return Issue("price_needed", names, True, day)
        if not month.is_missing:
            return Issue("missing_night_price", names, True, day)
        estimated = self._wording.detail(rates.bands[-1 if month.product.is_ex_post else 0])
        return Issue("missing_prices", names | {"estimate": estimated}, True, day)

    def _contract(self, inputs: SupplyInputs) -> Issue | None:
        pricing, today, wording = inputs.pricing, inputs.today, self._wording
        terms = pricing.contract.history[-1]
        ends = pricing.contract_end(terms)
        if ends is None or today < add_months(ends, -_REMINDER_MONTHS):
            return None
        product = pricing.product_of(terms)
        if green := pricing.successor_of(product, ends + ONE_DAY):
            what_follows = estimate("moves_to_green", green=green.title)
        else:
            what_follows = estimate("moves_to_unknown")
        names = {
            "product": wording.product(product),
            "date": wording.detail(ends),
            "what_follows": wording.note(what_follows),
            "best": best_markdown(inputs.best_offers, wording),
        }
        return Issue("contract_ended" if today > ends else "contract_ending", names, True, ends)

    def _no_prices(self, snapshot: Snapshot) -> Issue | None:
        now = snapshot.inputs.now
        if snapshot.hourly.now is not None:
            self._last_priced = now
        return Issue("no_prices") if now - self._last_priced > _NO_PRICES_FOR else None

    def _no_cost(self, inputs: SupplyInputs) -> Issue | None:
        if self._dashboard.needs_cost(statistics_of(self._hass, self._entry_id, inputs)):
            return Issue("energy_dashboard", is_fixable=True)
        if can_be_added(inputs, self._dashboard):
            return Issue("add_to_dashboard", is_fixable=True)
        if is_left_out(self._hass, self._entry_id, inputs, self._dashboard):
            return Issue("not_on_dashboard", {"sensors": ", ".join(self._dashboard.import_meters)})
        return None

    def _shared_meter(self, inputs: SupplyInputs) -> Issue | None:
        """Find a sensor that is billed twice. No form allows it, but deleting a change can."""
        meters = inputs.settings.meters
        for other in other_supplies(self._hass, self._entry_id):
            for source in meters.all_sources_since(0):
                if meters.time_shared(other.meters, source) > HOUR:
                    return Issue("meter_shared", {"sensor": source, "other": other.name})
        return None


@callback
def _async_raise(hass: HomeAssistant, entry_id: str, supply: str, issue: Issue) -> str:
    """Create or update a repair, and return its id."""
    occasion = issue.occasion.isoformat() if issue.occasion else None
    doubt: dict[str, str | int] = (
        {"source": issue.doubt.source, "hour": issue.doubt.hour} if issue.doubt else {}
    )
    issue_id = "_".join(
        filter(None, (issue.key, entry_id, issue.subject, occasion, str(doubt.get("hour", ""))))
    )
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={"entry_id": entry_id, "kind": issue.key, "occasion": occasion, **doubt},
        is_fixable=issue.is_fixable,
        severity=ir.IssueSeverity.WARNING,
        translation_key=issue.key,
        translation_placeholders={"supply": supply, **issue.placeholders},
    )
    return issue_id
