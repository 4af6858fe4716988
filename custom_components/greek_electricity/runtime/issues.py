"""Raise a repair while the user can do something, and clear it after."""

from dataclasses import dataclass, field
from datetime import date

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..base.calendar import DAY, HOUR, add_months, local
from ..base.const import DOMAIN
from ..base.notes import month_name
from ..billing.price_lists import is_missing
from ..billing.segments import segments_of
from ..host import clock
from ..recorder.reader import async_is_late
from ..recorder.statistic import cost_statistic_id
from .coordinator import SupplyCoordinator

_REMINDER_MONTHS = 2
_SILENT_FOR = DAY
_UTILITY_SILENT_FOR = 10 * DAY
_NO_PRICES_FOR = 3 * HOUR
_GLITCHES_NAMED = 5


@dataclass(frozen=True)
class _Issue:
    key: str
    placeholders: dict[str, str] = field(default_factory=dict)
    is_fixable: bool = False
    # Part of the id, so that ignoring one month's repair does not hide the next.
    occasion: date | None = None


@callback
def async_clear_issues(hass: HomeAssistant, entry_id: str, keep: set[str] | None = None) -> None:
    """Delete a supply's repairs: all of them, or those that are over."""
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        is_own = domain == DOMAIN and entry_id in issue_id
        if is_own and (keep is None or not (issue_id in keep or issue.is_persistent)):
            ir.async_delete_issue(hass, DOMAIN, issue_id)


class Issues:
    """One supply's repairs."""

    def __init__(self, hass: HomeAssistant, coordinator: SupplyCoordinator) -> None:
        self._hass, self._coordinator = hass, coordinator
        self._started = self._last_priced = clock.now()

    @callback
    def async_update(self) -> None:
        """Bring the repairs in line with the coordinator's data."""
        entry = self._coordinator.config_entry
        found = [self._missing_month(), self._contract(), self._no_prices()]
        if self._coordinator.settings.has_meter:
            found += [self._dashboard(), self._glitches(), self._silent_meters()]
        raised = set()
        for issue in filter(None, found):
            occasion = issue.occasion.isoformat() if issue.occasion else None
            issue_id = "_".join(filter(None, (issue.key, entry.entry_id, occasion)))
            raised.add(issue_id)
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                issue_id,
                data={"entry_id": entry.entry_id, "kind": issue.key, "occasion": occasion},
                is_fixable=issue.is_fixable,
                severity=ir.IssueSeverity.WARNING,
                translation_key=issue.key,
                translation_placeholders={"supply": entry.title, **issue.placeholders},
            )
        async_clear_issues(self._hass, entry.entry_id, raised)

    def _missing_month(self) -> _Issue | None:
        """Ask for one month at a time, the latest of the running period first."""
        snapshot = self._coordinator.data
        pricing = snapshot.hourly.pricing
        for segment in reversed(segments_of(pricing, snapshot.running.period)):
            month = segment.span.first.replace(day=1)
            if (
                segment.span.first <= snapshot.hourly.today
                and segment.product is segment.terms.product
                and is_missing(pricing, segment.product, month)
            ):
                names = {
                    "product": segment.product.title,
                    "month": month_name(month),
                    "estimate": self._coordinator.wording.detail(segment.offer.rates.normal),
                }
                return _Issue("missing_prices", names, True, max(month, segment.terms.since))
        return None

    def _contract(self) -> _Issue | None:
        coordinator, today = self._coordinator, clock.today()
        terms = coordinator.settings.contract.history[-1]
        if (ends := terms.ends) is None or today < add_months(ends, -_REMINDER_MONTHS):
            return None
        wording = coordinator.wording
        names = {"product": wording.product(terms.product), "date": wording.detail(ends)}
        return _Issue("contract_ended" if today > ends else "contract_ending", names, True, ends)

    def _no_prices(self) -> _Issue | None:
        if self._coordinator.data.hourly.now is not None:
            self._last_priced = clock.now()
        return _Issue("no_prices") if clock.now() - self._last_priced > _NO_PRICES_FOR else None

    def _dashboard(self) -> _Issue | None:
        coordinator = self._coordinator
        cost = cost_statistic_id(coordinator.config_entry.entry_id)
        if coordinator.dashboard.needs_cost(coordinator.own_meters, cost):
            return _Issue("energy_dashboard", is_fixable=True)
        return None

    def _glitches(self) -> _Issue | None:
        coordinator = self._coordinator
        glitches = sorted(
            {
                (hour, source)
                for source, series in coordinator.reading.series.items()
                if not async_is_late(self._hass, source)
                for hour in series.glitches
            }
        )[-_GLITCHES_NAMED:]
        if not glitches:
            return None
        named = (
            f"- {coordinator.wording.detail(local(hour))} ({source})" for hour, source in glitches
        )
        return _Issue(
            "meter_glitch", {"hours": "\n".join(named)}, False, local(glitches[-1][0]).date()
        )

    def _silent_meters(self) -> _Issue | None:
        coordinator, now, silent = self._coordinator, clock.now(), []
        for source in coordinator.settings.meters.current:
            patience = _UTILITY_SILENT_FOR if async_is_late(self._hass, source) else _SILENT_FOR
            series = coordinator.reading.series.get(source)
            heard = series.end if series and series.end else self._started
            # After a long stop every meter is silent until the recorder's next row.
            if now - heard > patience and now - self._started > HOUR // 2:
                silent.append(source)
        return _Issue("meter_silent", {"sensors": ", ".join(silent)}) if silent else None
