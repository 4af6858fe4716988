"""The repairs of a home with panels."""

from ..base.calendar import ONE_DAY, athens_day, local
from ..contract.solar import Scheme
from ..host.wording import Wording
from ..insights.bank_outlook import bank_outlook
from ..insights.inputs import SupplyInputs
from ..insights.snapshot import Snapshot
from ..present.solar import loss_text
from .issue import Issue


def solar_issues(snapshot: Snapshot, wording: Wording) -> list[Issue | None]:
    """Return the repairs that are due."""
    inputs = snapshot.inputs
    if inputs.lacks_scheme:
        return [Issue("solar_scheme", is_fixable=True)]
    if inputs.settings.contract.terms_on(inputs.today).solar is None:
        return []
    return [_no_export(inputs, wording), _unknown_bank(inputs), _bank_loss(snapshot, wording)]


def _no_export(inputs: SupplyInputs, wording: Wording) -> Issue | None:
    """Find an export that nothing measures, or whose sensor stands. A silent one has its repair."""
    usage = inputs.metering.usage
    if usage.exported is None:
        return Issue("export_meter_missing", is_fixable=True) if usage.end else None
    if (since := usage.exported.frozen_since) is None:
        return None
    meter_set = inputs.settings.meters.set_at(inputs.now)
    names = {"sensors": ", ".join(meter_set.export), "time": wording.detail(local(since))}
    return Issue("export_frozen", names, occasion=athens_day(since))


def _unknown_bank(inputs: SupplyInputs) -> Issue | None:
    """Ask for a bank's figure and its day of clearing, until the household has given both."""
    contract = inputs.settings.contract
    if contract.terms_on(inputs.today).scheme is not Scheme.NET_METERING:
        return None
    bank = inputs.pricing.bank
    has_figure = bank and not bank.before(inputs.today + ONE_DAY).assumed_empty_on
    has_end = bool(contract.bank.clearings_after(inputs.today))
    return None if has_figure and has_end else Issue("bank_unknown", is_fixable=True)


def _bank_loss(snapshot: Snapshot, wording: Wording) -> Issue | None:
    outlook = bank_outlook(snapshot)
    if outlook is None or not outlook.is_near_loss(snapshot.inputs.today):
        return None
    return Issue("bank_expiring", {"loss": loss_text(outlook, wording)}, occasion=outlook.clears_on)
