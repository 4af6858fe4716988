"""Carries out the schedule's requests."""

from ..base.http import Client
from . import energy_charts, entsoe, henex
from .schedule import Purpose, Request
from .series import MarketDay
from .sources import ENERGY_CHARTS, HENEX


async def fetch(client: Client, request: Request, token: str | None) -> list[MarketDay]:
    """Return the complete days that the request's source has."""
    first, last = min(request.days), max(request.days)
    if request.purpose is Purpose.REVISION:
        return await henex.fetch_revision(client, first)
    if request.source is HENEX:
        return await henex.fetch(client, first)
    if request.source is ENERGY_CHARTS:
        return await energy_charts.fetch(client, first, last)
    return await entsoe.fetch(client, first, last, token or "")
