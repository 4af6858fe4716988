"""Talks to Home Assistant's REST and websocket APIs as its owner."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
import time
from typing import Any

import aiohttp

from .waiting import HarnessError, wait_for

USERNAME = "demo"
PASSWORD = "demo"
# Access tokens last 30 minutes.
TOKEN_SECONDS = 20 * 60


class Client:
    """A logged-in user. It stays valid across restarts of Home Assistant."""

    def __init__(self, session: aiohttp.ClientSession, url: str) -> None:
        self.url = url
        self._session = session
        self._client_id = f"{url}/"
        self._refresh_token = ""
        self._access_token = ""
        self._renew_at = 0.0

    async def create_owner(self) -> None:
        """Create the first user, and log in."""
        user = {"name": "Demo", "username": USERNAME, "password": PASSWORD}
        created = await self._send(
            "POST",
            "/api/onboarding/users",
            json={**user, "client_id": self._client_id, "language": "en"},
        )
        await self._redeem(created["auth_code"])

    async def log_in(self) -> None:
        """Log in as the user that `create_owner` made."""
        client = {"client_id": self._client_id}
        flow = await self._send(
            "POST",
            "/auth/login_flow",
            json={**client, "handler": ["homeassistant", None], "redirect_uri": self._client_id},
        )
        outcome = await self._send(
            "POST",
            f"/auth/login_flow/{flow['flow_id']}",
            json={**client, "username": USERNAME, "password": PASSWORD},
        )
        if "result" not in outcome:
            raise HarnessError(f"The login was refused: {outcome.get('errors')}")
        await self._redeem(outcome["result"])

    async def wait_until_running(self) -> None:
        """Wait until every integration is set up."""

        async def running() -> bool:
            return bool((await self.get("/api/config"))["state"] == "RUNNING")

        await wait_for("Home Assistant to finish starting", running)

    async def get(self, path: str) -> Any:
        """Return the JSON at a REST path."""
        return await self._send("GET", path, headers=await self._authorization())

    async def post(self, path: str, body: dict[str, Any]) -> Any:
        """Post JSON to a REST path, and return the reply."""
        return await self._send("POST", path, json=body, headers=await self._authorization())

    async def delete(self, path: str) -> Any:
        """Delete what a REST path names."""
        return await self._send("DELETE", path, headers=await self._authorization())

    async def command(self, kind: str, **fields: Any) -> Any:
        """Return the result of one websocket command."""
        async with self._websocket(kind, fields) as (_, result):
            return result

    async def first_event(self, kind: str, **fields: Any) -> Any:
        """Subscribe over the websocket, and return the first event."""
        async with self._websocket(kind, fields) as (socket, _):
            return (await socket.receive_json(timeout=120))["event"]

    async def call_action(self, action: str, **data: Any) -> Any:
        """Call `domain.action`, and return its response."""
        domain, service = action.split(".")
        result = await self.command(
            "call_service", domain=domain, service=service, service_data=data, return_response=True
        )
        return result["response"]

    async def add_entry(self, domain: str, *forms: dict[str, Any]) -> str:
        """Fill in an integration's set-up forms, and return the new entry's id."""
        flows = "/api/config/config_entries/flow"
        step = await self.post(flows, {"handler": domain})
        for form in forms:
            step = await self.post(f"{flows}/{step['flow_id']}", form)
        if step["type"] != "create_entry":
            raise HarnessError(f"The set-up form was not accepted: {step}")
        return str(step["result"]["entry_id"])

    async def add_subentry(self, entry_id: str, kind: str, *forms: dict[str, Any]) -> None:
        """Fill in the forms behind one of an entry's own buttons."""
        flows = "/api/config/config_entries/subentries/flow"
        step = await self.post(flows, {"handler": [entry_id, kind]})
        for form in forms:
            step = await self.post(f"{flows}/{step['flow_id']}", form)
        if step["type"] not in ("create_entry", "abort"):
            raise HarnessError(f"The form was not accepted: {step}")

    async def state(self, unique_id: str, platform: str = "sensor") -> Any:
        """Return the state object of the entity with this unique id."""
        for entity in await self.command("config/entity_registry/list"):
            if entity["unique_id"] == unique_id and entity["entity_id"].startswith(f"{platform}."):
                return await self.get(f"/api/states/{entity['entity_id']}")
        raise HarnessError(f"No {platform} has the unique id {unique_id}")

    @asynccontextmanager
    async def _websocket(
        self, kind: str, fields: dict[str, Any]
    ) -> AsyncIterator[tuple[aiohttp.ClientWebSocketResponse, Any]]:
        async with self._session.ws_connect(f"{self.url}/api/websocket", max_msg_size=0) as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": await self._token()})
            await socket.receive_json()
            await socket.send_json({"id": 1, "type": kind, **fields})
            reply = await socket.receive_json(timeout=180)
            if not reply.get("success"):
                raise HarnessError(f"{kind} {fields} failed: {reply.get('error', reply)}")
            yield socket, reply["result"]

    async def _redeem(self, code: str) -> None:
        tokens = await self._grant(grant_type="authorization_code", code=code)
        self._refresh_token = tokens["refresh_token"]

    async def _token(self) -> str:
        if time.time() > self._renew_at:
            await self._grant(grant_type="refresh_token", refresh_token=self._refresh_token)
        return self._access_token

    async def _grant(self, **form: str) -> Any:
        tokens = await self._send(
            "POST", "/auth/token", data={"client_id": self._client_id, **form}
        )
        self._access_token = tokens["access_token"]
        self._renew_at = time.time() + TOKEN_SECONDS
        return tokens

    async def _authorization(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {await self._token()}"}

    async def _send(self, method: str, path: str, **options: Any) -> Any:
        async with self._session.request(method, self.url + path, **options) as reply:
            if not reply.ok:
                raise HarnessError(f"{method} {path}: {reply.status} {await reply.text()}")
            return await reply.json()


@asynccontextmanager
async def connect(url: str) -> AsyncIterator[Client]:
    """Yield a client that has yet to log in."""
    # A kept connection would break at each restart.
    async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(force_close=True)) as session:
        yield Client(session, url)
