"""The steps that follow any form that edits a contract."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any

from homeassistant.data_entry_flow import FlowContext, FlowHandler, FlowResult
from homeassistant.helpers.selector import DateSelector
import probatio as vol

from ..base.const import (
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_DUAL_ZONE,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY,
    CONF_FEED_IN_PRICE,
    CONF_PRODUCT,
)
from ..base.typed_input import InvalidInput, parse_date
from ..catalogue.custom import CUSTOM_COLOURS, custom_kind_of, with_prices
from ..contract.edits import Edit, changed_from, lacks_feed_in_price
from ..contract.meters import Sensors
from ..contract.timeline import ContractTimeline, Values
from ..contract.typed_figures import CUSTOM_FIGURES, parse_custom
from ..contract.typed_settings import parse_settings
from ..editing.editor import Editor
from ..host import clock
from ..present.contract import as_plain_markdown, describe, timeline_markdown
from ..present.solar import loss_text
from ..recorder.checks import async_seem_to_overlap
from ..runtime.bank_loss import bank_loss_by
from .custom import custom_fields
from .fields import figures
from .step import Typed, async_form_step, async_once_saved
from .terms import parse_day, term_fields


class EditSteps[C: FlowContext, R: FlowResult[Any, Any], H](FlowHandler[C, R, H]):
    """Takes an edit through a custom product's figures, and a warning, to being saved."""

    _editor: Editor
    _edit: Edit
    _doubted_sensors: tuple[str, ...] = ()
    _product_id: str  # whose figures are asked for

    @abstractmethod
    async def _async_finish(self, timeline: ContractTimeline) -> R:
        """Store the contract as edited, and end the flow."""

    def _with_figures(self, figures: Values) -> Edit:
        """Return the edit with a custom product's figures in it."""
        return self._edit.with_settings({CONF_CUSTOM: figures})

    def _contract_placeholders(self) -> dict[str, str]:
        editor = self._editor
        return {
            "contract": timeline_markdown(editor.stored.timeline, editor.catalogue, editor.wording)
        }

    async def _async_take(self, edit: Edit, *, figures_of: str | None = None) -> R:
        """Check an edit, and go on to the figures of a custom product, or else to the end."""
        self._edit = await self._editor.async_prepare(edit)
        timeline = self._editor.checked(self._edit)
        await self._async_doubt_overlap(timeline)
        if figures_of is None or figures_of not in CUSTOM_COLOURS:
            return await self._async_conclude(self._edit)
        self._product_id = figures_of
        return await self.async_step_custom()

    async def _async_take_new_contract(self, typed: Typed) -> R:
        """Take a form that has a product and its first day."""
        day = parse_date(typed[CONF_EFFECTIVE_FROM], CONF_EFFECTIVE_FROM)
        edit = Edit(day, {CONF_PRODUCT: typed[CONF_PRODUCT]})
        return await self._async_take(edit, figures_of=typed[CONF_PRODUCT])

    async def async_step_custom(self, user_input: Typed | None = None) -> R:
        """Ask for a custom product's figures, starting from those that it has."""
        editor, edit, product_id = self._editor, self._edit, self._product_id
        timeline = editor.stored.timeline
        values = edit.applied_to(timeline).in_force(edit.day).values
        asked = [] if values[CONF_CONTRACT_START] else [CONF_CONTRACT_START]
        if user_input and user_input.get("price_reduced") and not values[CONF_DUAL_ZONE]:
            asked.append(CONF_DUAL_ZONE)

        async def async_submit(typed: Typed) -> R:
            custom = {key: value for key, value in typed.items() if key in CUSTOM_FIGURES}
            terms = changed_from(values, parse_settings(typed))
            edited = self._with_figures(parse_custom(product_id, custom, editor.catalogue))
            return await self._async_conclude(edited.with_settings(terms))

        return await async_form_step(
            self,
            "custom",
            custom_fields(product_id, editor.catalogue, term_fields(asked, values, editor)),
            user_input,
            async_submit,
            suggested=self._known_figures(timeline),
        )

    async def async_step_replace(self, user_input: Typed | None = None) -> R:
        """Ask before replacing what another change of the same day holds."""
        editor, edit = self._editor, self._edit
        lost = describe(edit.overwrites(editor.stored.timeline), editor.catalogue, editor.wording)

        async def async_submit(typed: Typed) -> R:
            if (day := parse_day(typed)) and day != edit.day:
                return await self._async_conclude(replace(edit, day=day))
            return await self.async_step_bank_loss()

        return await async_form_step(
            self,
            "replace",
            {vol.Required(CONF_EFFECTIVE_FROM, default=edit.day.isoformat()): DateSelector()},
            user_input,
            async_submit,
            placeholders={"day": editor.wording.detail(edit.day), "lost": as_plain_markdown(lost)},
        )

    async def async_step_feed_in(self, user_input: Typed | None = None) -> R:
        """Ask for the price of a feed-in scheme that has none."""

        async def async_submit(typed: Typed) -> R:
            if not str(typed[CONF_FEED_IN_PRICE]).strip():
                raise InvalidInput("required", CONF_FEED_IN_PRICE)
            return await self._async_conclude(self._edit.with_settings(parse_settings(typed)))

        fields = figures({CONF_FEED_IN_PRICE: "€/kWh"}, required=[CONF_FEED_IN_PRICE])
        return await async_form_step(self, "feed_in", fields, user_input, async_submit)

    async def async_step_bank_loss(self, user_input: Typed | None = None) -> R:
        """Ask before a change that clears the bank."""
        timeline = self._editor.checked(self._edit)
        if user_input is None and (loss := bank_loss_by(self._editor, timeline)):
            return self.async_show_form(
                step_id="bank_loss",
                data_schema=vol.Schema({}),
                description_placeholders={"loss": loss_text(loss, self._editor.wording)},
            )
        return await async_once_saved(self, await self._async_finish(timeline))

    async def _async_conclude(self, edit: Edit) -> R:
        timeline, self._edit = self._editor.checked(edit), edit
        if lacks_feed_in_price(edit, timeline):
            return await self.async_step_feed_in()
        if edit.overwrites(self._editor.stored.timeline):
            return await self.async_step_replace()
        return await self.async_step_bank_loss()

    def _known_figures(self, timeline: ContractTimeline) -> Values | None:
        """Return the figures that the edited change has, or else those in force before it."""
        edit = self._edit
        edited = timeline.changes.get(edit.instead_of) if edit.instead_of else None
        own: Values | None = edited.settings.get(CONF_CUSTOM) if edited else None
        in_force: Values | None = timeline.in_force(edit.day).values[CONF_CUSTOM]
        if own and in_force and edited and CONF_PRODUCT not in edited.settings:
            own = with_prices(in_force, own)
        known = (figures for figures in (own, in_force) if figures)
        return next((each for each in known if custom_kind_of(each) == self._product_id), None)

    async def _async_doubt_overlap(self, timeline: ContractTimeline) -> None:
        """Doubt once that new sensors count separate energy. Sending them again overrules it."""
        edit = self._edit
        sources = Sensors.of({**timeline.in_force(edit.day).values, **edit.settings}).sources
        known = Sensors.of(
            self._editor.stored.timeline.in_force(edit.instead_of or edit.day).values
        )
        if set(sources) <= set(known.sources) or sources == self._doubted_sensors:
            return
        if await async_seem_to_overlap(self.hass, sources, clock.now()):
            self._doubted_sensors = sources
            raise InvalidInput("meters_overlap", CONF_ENERGY)
