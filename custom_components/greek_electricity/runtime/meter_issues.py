"""The repairs about a supply's sensors and readings."""

from decimal import Decimal

from ..base.calendar import DAY, Moment, athens_day, local
from ..host.wording import Wording
from ..insights.inputs import SupplyInputs
from ..insights.reminder import reading_due, stale_reading
from ..usage.combining import FROZEN_AFTER
from ..usage.model import Symptom
from ..usage.spreading import Series
from .issue import Issue

_SILENT_FOR = DAY
_UTILITY_SILENT_FOR = 10 * DAY
_GLITCHES_NAMED = 5


def meter_issues(
    inputs: SupplyInputs, wording: Wording, listening_since: Moment | None
) -> list[Issue | None]:
    """Return the repairs that are due. Silence counts only once we have been listening a while."""
    found = [_glitches(inputs, wording), _doubt(inputs, wording), *_questions(inputs, wording)]
    if due := reading_due(inputs.settings, inputs.today):
        found.append(Issue("reading_due", {"date": wording.detail(due)}, True, due))
    elif last := stale_reading(inputs.settings, inputs.now):
        found.append(Issue("reading_due", {"date": wording.detail(inputs.today)}, True, last))
    if listening_since is not None:
        found.append(_silent(inputs, listening_since) or _frozen(inputs, wording))
    return found


def _glitches(inputs: SupplyInputs, wording: Wording) -> Issue | None:
    metering = inputs.metering
    glitches = sorted(
        {
            (hour, source)
            for source, series in metering.series.items()
            if not metering.rows[source].kind.is_late
            for hour in series.glitches
        }
    )[-_GLITCHES_NAMED:]
    if not glitches:
        return None
    named = (f"- {wording.detail(local(hour))} ({source})" for hour, source in glitches)
    return Issue("meter_glitch", {"hours": "\n".join(named)}, False, athens_day(glitches[-1][0]))


def _doubt(inputs: SupplyInputs, wording: Wording) -> Issue | None:
    """Ask about one hour at a time, the latest first."""
    doubts = [doubt for doubt in inputs.metering.usage.all_doubts if doubt.answer is None]
    if not doubts:
        return None
    last = doubts[-1]
    kwh = sum(each.kwh for each in doubts if (each.source, each.hour) == (last.source, last.hour))
    outcome = "counted" if last.is_counted else "left_out"
    if last.symptom is not Symptom.JUMP:
        outcome = f"{last.symptom}_{outcome}"
    names = {
        "sensor": last.source,
        "kwh": wording.detail(round(Decimal(kwh), 1)),
        "time": wording.detail(local(last.seen)),
        "for_now": wording.label("doubt", outcome),
    }
    return Issue("meter_doubt", names, is_fixable=True, doubt=last)


def _questions(inputs: SupplyInputs, wording: Wording) -> list[Issue]:
    return [
        Issue(
            f"sensor_{question.topic}",
            {
                "sensor": question.source,
                "for_now": wording.label(
                    "answer", "taken_as_yes" if question.holds else "taken_as_no"
                ),
            },
            is_fixable=True,
            subject=question.source,
        )
        for question in inputs.metering.usage.questions
        if question.answer is None
    ]


def _silent(inputs: SupplyInputs, listening_since: Moment) -> Issue | None:
    meter_set, silent = inputs.settings.meters.set_at(inputs.now), []
    for source in meter_set.all_sources:
        series = inputs.metering.series.get(source, Series())
        rows = inputs.metering.rows.get(source)
        heard, patience = series.end, _SILENT_FOR
        if rows and rows.kind.is_late:
            patience = _UTILITY_SILENT_FOR
            # The recorder goes on writing flat rows for a utility's sensor that gets no data.
            if source in meter_set.sources:
                heard = series.moved or series.start
        if inputs.now - (heard or listening_since) > max(patience, 2 * series.lump_seconds):
            silent.append(source)
    return Issue("meter_silent", {"sensors": ", ".join(silent)}) if silent else None


def _frozen(inputs: SupplyInputs, wording: Wording) -> Issue | None:
    since = inputs.metering.usage.frozen_since
    sources = inputs.settings.meters.sources_at(inputs.now)
    if since is None or not sources or inputs.now - since < FROZEN_AFTER:
        return None
    names = {"sensors": ", ".join(sources), "time": wording.detail(local(since))}
    return Issue("meter_frozen", names, occasion=athens_day(since))
