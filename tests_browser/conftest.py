import asyncio
from datetime import datetime, time
import os
from pathlib import Path
from uuid import uuid4

from playwright.async_api import async_playwright, expect
import pytest

from tools.demo.household import CARD, DOMAIN, GRANDPARENTS, HOME, entry_id_of
from tools.demo.running import running_demo
from tools.demo.usage import ATHENS

from .relay import Relay
from .visitor import CARD_TAG, CHROMIUM_ARGUMENTS, Visitor, log_in

expect.set_options(timeout=60_000)
# From more than a test takes before midnight, until the recorder has closed the day.
LAST_START, FIRST_START = time(23, 58), time(0, 0, 30)


def pytest_addoption(parser):
    parser.addoption("--pictures", type=Path, metavar="FOLDER", help="save a picture of each view")


@pytest.fixture(scope="session")
async def demo(tmp_path_factory):
    async with running_demo(tmp_path_factory.mktemp("demo") / "config") as running:
        yield running
        complaints = running.server.complaints()
        assert not complaints, "\n".join(["Home Assistant logged:", *complaints])


@pytest.fixture(autouse=True)
async def within_one_day(demo, login):
    """Wait out midnight, which moves days and periods from under a test."""
    while not FIRST_START <= datetime.now(ATHENS).time() < LAST_START:  # noqa: ASYNC110
        await asyncio.sleep(1)


@pytest.fixture(scope="session")
def client(demo):
    return demo.client


@pytest.fixture(scope="session")
async def home(client):
    """The entry id of the supply on a dynamic product."""
    return await entry_id_of(client, HOME)


@pytest.fixture(scope="session")
async def grandparents(client):
    """The entry id of the supply with two zones and a tier."""
    return await entry_id_of(client, GRANDPARENTS)


@pytest.fixture(scope="session")
async def browser():
    async with async_playwright() as playwright:
        yield await playwright.chromium.launch(
            executable_path=os.environ["CHROMIUM"], args=CHROMIUM_ARGUMENTS
        )


@pytest.fixture(scope="session")
async def login(browser, demo):
    return await log_in(browser, demo.server.url)


@pytest.fixture
async def visit(browser, demo, login):
    """Open a path in a new browser. Any error in its console fails the test."""
    visitors = []

    async def open_page(path, **options):
        visitor = await Visitor.arrive(browser, demo.server.url, storage_state=login, **options)
        visitors.append(visitor)
        await visitor.page.goto(path)
        return visitor.page

    yield open_page
    errors = [error for visitor in visitors for error in visitor.errors]
    for visitor in visitors:
        await visitor.page.context.close()
    assert errors == []


@pytest.fixture
def dashboard(client):
    """Make a dashboard with these cards, and return its path."""

    async def create(*cards):
        path = f"test-{uuid4().hex}"
        await client.command(
            "lovelace/dashboards/create", url_path=path, title="Test", show_in_sidebar=False
        )
        view = {"type": "sections", "sections": [{"type": "grid", "cards": cards}]}
        await client.command("lovelace/config/save", url_path=path, config={"views": [view]})
        return f"/{path}/0"

    return create


@pytest.fixture
def show_card(visit, dashboard):
    """Show one card with these settings, and return it."""

    async def show(settings, **options):
        page = await visit(await dashboard({"type": CARD, **settings}), **options)
        return page.locator(CARD_TAG)

    return show


@pytest.fixture
def show_altered(visit, dashboard, home):
    """Show the card with the real status changed, and with commands that fail."""

    async def show(view, failing=(), options=None, **changes):
        page = await visit("/manifest.json", timezone_id="America/Los_Angeles", **options or {})
        relay = Relay(failing, changes)
        await page.route_web_socket("**/api/websocket", relay.connect)
        await page.goto(await dashboard({"type": CARD, "entry_id": home, "view": view}))
        return page.locator(CARD_TAG), relay

    return show


@pytest.fixture
async def added_entries(client):
    """List the supplies that the test has added, and remove them after it."""

    async def entry_ids():
        return {
            entry["entry_id"] for entry in await client.command("config_entries/get", domain=DOMAIN)
        }

    before = await entry_ids()

    async def added():
        return await entry_ids() - before

    yield added
    for entry_id in await added():
        await client.delete(f"/api/config/config_entries/entry/{entry_id}")
