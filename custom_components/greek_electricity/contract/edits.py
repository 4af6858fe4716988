"""What a form or an action asks of a contract."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from ..base.calendar import add_months
from ..base.const import CONF_FEED_IN_PRICE, CONF_SOLAR_SCHEME
from ..catalogue.custom import CONTRACT_FIGURES, custom_kind_of, read_figures
from .meters import Sensors, Takeover, with_panel_sensors_corrected, with_sensors_corrected
from .settings import read_terms
from .solar import Scheme
from .timeline import METER_KEYS, OPENING, SENSOR_KEYS, ContractTimeline, InForce, Values


@dataclass(frozen=True)
class Edit:
    """Settings to put into one change, or to correct wherever they were set."""

    # The change's first day, `OPENING`, or for a correction the day whose settings are wrong.
    day: date
    settings: Values
    is_correction: bool = False
    instead_of: date | None = None  # the change that is being edited or moved
    takeover: Takeover = field(default_factory=Takeover)  # of a correction's new sensors
    # It names what came before a contract that starts later than the change of `day` does.
    is_earlier_contract: bool = False

    def with_settings(self, settings: Values) -> Edit:
        """Return the edit with more settings."""
        return replace(self, settings={**self.settings, **settings})

    def applied_to(self, timeline: ContractTimeline) -> ContractTimeline:
        """Return the contract after the edit."""
        if self.is_correction:
            return self._corrected(timeline)
        if not self.settings:
            return self._others(timeline)
        if self.is_earlier_contract:
            timeline = timeline.with_contract_moved_to_its_start(self.day)
        edited = timeline.changes.get(self.instead_of) if self.instead_of else None
        # A handover's hour belongs to its day.
        handover = edited.handover if edited and self.instead_of == self.day else None
        return self._others(timeline).with_settings(self.day, self.settings, handover)

    def overwrites(self, timeline: ContractTimeline) -> Values:
        """Return what another change, of the same day, would lose."""
        is_harmless = self.is_correction or self.is_earlier_contract or not self.settings
        if is_harmless or self.day == OPENING:
            return {}
        return self._others(timeline).overwritten_by(self.day, self.settings)

    def _others(self, timeline: ContractTimeline) -> ContractTimeline:
        return timeline.without(self.instead_of) if self.instead_of else timeline

    def _corrected(self, timeline: ContractTimeline) -> ContractTimeline:
        terms = {key: value for key, value in self.settings.items() if key not in SENSOR_KEYS}
        corrected = timeline.corrected(self.day, terms)
        if not self.settings.keys().isdisjoint(METER_KEYS):
            sensors = Sensors.of({**timeline.in_force(self.day).values, **self.settings})
            corrected = with_sensors_corrected(corrected, self.day, sensors, self.takeover)
        return with_panel_sensors_corrected(corrected, self.day, self.settings, self.takeover)


def changed_from(shown: Values, settings: Values) -> dict[str, Any]:
    """Return those of a form's settings that differ from what it showed."""
    return {key: value for key, value in settings.items() if value != shown[key]}


def begins_contract(in_force: InForce, day: date, figures: Values) -> bool:
    """Tell whether typed figures are those of another contract than the one in force on a day.

    They are if they name another product, supplier or term, or if that contract has ended.
    """
    terms, typed = read_terms(in_force), read_figures(figures)
    if terms.custom is None or terms.product_id != custom_kind_of(figures):
        return True
    known = terms.custom
    if any(getattr(known, name) != getattr(typed, name) for name in CONTRACT_FIGURES):
        return True
    if terms.signed is None or known.term_months is None:
        return False
    return add_months(terms.signed, int(known.term_months)) <= day


def lacks_feed_in_price(edit: Edit, timeline: ContractTimeline) -> bool:
    """Tell whether an edit leaves a feed-in scheme without its price."""
    values = timeline.in_force(edit.day).values
    is_edited = not edit.settings.keys().isdisjoint((CONF_SOLAR_SCHEME, CONF_FEED_IN_PRICE))
    return (
        is_edited and values[CONF_SOLAR_SCHEME] == Scheme.FEED_IN and not values[CONF_FEED_IN_PRICE]
    )
