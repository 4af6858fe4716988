"""A person with a browser, who notes every error that it reports."""

import json
import re

from tools.demo.household import CARD, DASHBOARD
from tools.harness.client import PASSWORD, USERNAME

DESKTOP = {"viewport": {"width": 1440, "height": 1000}}
PHONE = {"viewport": {"width": 320, "height": 780}, "has_touch": True, "is_mobile": True}
CARD_TAG = CARD.removeprefix("custom:")
CHROMIUM_ARGUMENTS = ["--disable-quic", "--disable-gpu"]
# Home Assistant's own: other integrations' icons, and the card picker's samples.
PICTURES_FROM_THE_INTERNET = re.compile(
    r"/api/brands/(?!integration/greek_electricity/)|//demo\.home-assistant\.io/"
)
BLANK_IMAGE = '<svg xmlns="http://www.w3.org/2000/svg"/>'
STICKING_OUT = """card => {
  const { left, right } = card.getBoundingClientRect();
  return [...card.shadowRoot.querySelectorAll("ha-card *")]
    .filter((element) => element.checkVisibility())
    .filter((element) => {
      const box = element.getBoundingClientRect();
      return box.left < left || box.right > right;
    })
    .map((element) => element.outerHTML);
}"""


async def log_in(browser, url):
    """Log in through the form, and return what the browser keeps of it."""
    visitor = await Visitor.arrive(browser, url)
    page = visitor.page
    await page.goto(url)
    await page.locator("input[name=username]").fill(USERNAME)
    await page.locator("input[name=password]").fill(PASSWORD)
    await page.keyboard.press("Enter")
    await page.wait_for_url(re.compile(rf"{url}/{DASHBOARD}"))
    await page.wait_for_function("localStorage.hassTokens")
    login = await page.context.storage_state()
    await page.context.close()
    return login


class Visitor:
    def __init__(self, page, url):
        self.page = page
        self.url = url
        self.errors = []

    @classmethod
    async def arrive(cls, browser, url, *, language="en", device=DESKTOP, **options):
        options = {"timezone_id": "Europe/Athens", **device, **options}
        context = await browser.new_context(
            base_url=url, locale=language, service_workers="block", **options
        )
        context.set_default_timeout(60_000)
        await context.add_init_script(
            f"localStorage.selectedLanguage = {json.dumps(json.dumps(language))}"
        )
        self = cls(await context.new_page(), url)
        await context.route(re.compile(rf"^(?!{re.escape(url)}/)"), self._refuse)
        await context.route(
            PICTURES_FROM_THE_INTERNET,
            lambda route: route.fulfill(body=BLANK_IMAGE, content_type="image/svg+xml"),
        )
        self.page.on("pageerror", lambda error: self.errors.append(f"{error} {error.stack}"))
        self.page.on("console", self._note)
        return self

    def _note(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    async def _refuse(self, route):
        self.errors.append(f"The page asked for {route.request.url}")
        await route.abort()
