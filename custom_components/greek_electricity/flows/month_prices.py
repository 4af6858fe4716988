"""The fields of a month's typed prices, and the steps that list, correct and remove them."""

from dataclasses import replace

from homeassistant.config_entries import ConfigEntryState, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.helpers.selector import BooleanSelector
import probatio as vol

from ..base.calendar import Period, add_months
from ..base.notes import month_name
from ..billing.typed_months import ProductMonth
from ..contract.month_prices import STORED_AS
from ..editing.editor import Editor
from ..editing.month_prices import async_save_month_prices
from ..host import clock
from ..present.markdown import as_text
from ..present.prices import rates_text
from ..runtime.supply import SupplyEntry
from .fields import Fields, figures, list_selector
from .step import Typed, async_form_step

_MONTHS_BACK = 24
_REMOVE = "remove"


class MonthPricesForm:
    """One month's fields. A price that was queried is taken when it is sent again."""

    def __init__(self, editor: Editor, month: ProductMonth) -> None:
        self._editor, self.month = editor, month
        self._queried: Typed | None = None

    @property
    def fields(self) -> Fields:
        """Return a field for each price that the bill has and no list gives, and for the fee."""
        asked = self.month.asked
        return figures(dict.fromkeys(asked, "€/kWh") | ({"fee": "€"} if "price" in asked else {}))

    @property
    def stored(self) -> dict[str, str]:
        """Return what was typed before, by field."""
        typed_months = self._editor.stored.typed_prices.get(self.month.product.id, {})
        stored = typed_months.get(self.month.month.isoformat(), {})
        return {field: stored[name] for field, name in STORED_AS.items() if name in stored}

    def save(self, typed: Typed) -> None:
        """Store the prices, or refuse or query them."""
        is_confirmed, self._queried = typed == self._queried, typed
        async_save_month_prices(self._editor, self.month, typed, is_confirmed=is_confirmed)


class MonthPricesSteps(ConfigSubentryFlow):
    """Lists the months that were typed or can be, and edits one."""

    _editor: Editor
    _form: MonthPricesForm

    def _months(self) -> dict[str, ProductMonth]:
        """Return those months, the newest first."""
        entry: SupplyEntry = self._get_entry()
        if entry.state is not ConfigEntryState.LOADED:
            return {}
        pricing, today = entry.runtime_data.feeds.pricing, clock.today()
        months = {}
        for back in range(-1, _MONTHS_BACK):
            for span, _ in pricing.spans_by_terms(Period.month_of(add_months(today, -back))):
                month = ProductMonth.of(pricing, span.first)
                if month.product.is_monthly and month.product.exists_on(span.last) and month.asked:
                    months[month.month, month.product.id] = month
        terms = pricing.contract.terms_on(today)
        for product_id, typed in pricing.contract.typed_prices.items():
            product = pricing.catalogue.products.get(product_id) or pricing.product_of(terms)
            for day in typed:
                other = ProductMonth(pricing, replace(product, id=product_id), terms, day)
                months.setdefault((day, product_id), other)
        return {f"{day:%Y-%m} {key}": months[day, key] for day, key in sorted(months, reverse=True)}

    def _label(self, month: ProductMonth) -> str:
        wording = self._editor.wording
        typed = month.pricing.contract.typed_months(month.product.id).get(month.month)
        said = rates_text(typed, wording) if typed else wording.label("contract", "nothing")
        return f"{month_name(month.month)} · {said} · {wording.product(month.product)}"

    async def async_step_months(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Show each month with what was typed for it."""
        months = self._months()

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            self._form = MonthPricesForm(self._editor, months[typed["month"]])
            return await self.async_step_month()

        labels = {key: self._label(month) for key, month in months.items()}
        fields = {vol.Required("month"): list_selector(labels, multiple=False)}
        return await async_form_step(self, "months", fields, user_input, async_submit)

    async def async_step_month(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask for a month's prices, or remove them."""
        editor, form, month = self._editor, self._form, self._form.month

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            if typed.get(_REMOVE):
                editor.async_save(
                    editor.stored.with_typed_prices(month.product.id, month.month, {})
                )
            else:
                form.save(typed)
            return self.async_abort(reason="prices_saved")

        remove: Fields = {vol.Optional(_REMOVE): BooleanSelector()} if form.stored else {}
        names = {
            "month": month_name(month.month),
            "product": as_text(editor.wording.product(month.product)),
        }
        return await async_form_step(
            self,
            "month",
            form.fields | remove,
            user_input,
            async_submit,
            suggested=form.stored,
            placeholders=names,
        )
