"""The field that takes the regulator's page, and the step that shows what was read."""

from abc import abstractmethod
from typing import Any

from homeassistant.data_entry_flow import FlowContext, FlowHandler, FlowResult
from homeassistant.helpers.selector import TextSelector, TextSelectorConfig
import probatio as vol
from yarl import URL

from ..base.notes import month_name, remark
from ..editing.editor import Editor
from ..editing.pasting import async_import_page, async_read_page, share_link
from ..feeds.catalogue import async_get_catalogue_feed
from ..present.prices import preview_markdown
from ..register.page import CALCULATOR_URL, TABLE_URL, Page
from ..storage.kept_products import products_in_use
from .step import Typed, async_form_step

TEXT = "text"
PASTE_FIELD = {vol.Optional(TEXT): TextSelector(TextSelectorConfig(multiline=True))}
PAGE_LINKS = {"calculator": str(URL(CALCULATOR_URL)), "table": str(URL(TABLE_URL))}


class PasteSteps[C: FlowContext, R: FlowResult[Any, Any], H](FlowHandler[C, R, H]):
    """Shows what a pasted page holds, and saves it once the user agrees."""

    _editor: Editor
    _page: Page | None = None
    _preview: dict[str, str]

    @abstractmethod
    async def _async_finish_paste(self) -> R:
        """End the flow, now that the page is saved."""

    async def _async_read_pasted(self, typed: Typed) -> None:
        """Read the form's pasted text, if it has any, or refuse it by name."""
        self._page = None
        if not (text := typed.get(TEXT, "")).strip():
            return
        page = await async_read_page(self.hass, text)
        feed, wording = await async_get_catalogue_feed(self.hass), self._editor.wording
        merged, in_use = await feed.async_preview(page), products_in_use(self.hass)
        months = sorted({listing.month for listing in page.listings})
        first_and_last = dict.fromkeys(map(month_name, months[:1] + months[-1:]))
        self._preview = {
            "priced": str(page.priced),
            "unpriced": str(page.unpriced),
            "refused": str(len(page.refused)),
            "months": " – ".join(first_and_last) or "–",
            "details": await self.hass.async_add_executor_job(
                preview_markdown, page, merged, feed.catalogue, in_use, wording
            ),
        }
        if link := share_link(self.hass, page, feed.price_file.catalogue):
            self._preview["details"] += "\n\n" + wording.note(remark("paste_share", link=link))
        self._page = page

    async def async_step_pasted(self, user_input: Typed | None = None) -> R:
        """Show what was read. Nothing is saved until it is submitted."""

        async def async_submit(typed: Typed) -> R:
            assert self._page
            await async_import_page(self.hass, self._page)
            return await self._async_finish_paste()

        return await async_form_step(
            self, "pasted", {}, user_input, async_submit, placeholders=self._preview
        )
