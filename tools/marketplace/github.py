"""Serves one commit on loopback, as GitHub and the Marketplace's catalogue would."""

from base64 import b64encode
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import PurePosixPath

from aiohttp import web
from aiohttp.typedefs import Handler

from tools.loopback import serve_on_loopback

from .commit import Commit

REPOSITORY = "stand-in/greek-electricity"
REPOSITORY_ID = 1
BRANCH = "main"


class GitHub:
    """A repository with one commit. Each tag in `releases` is a release of that commit."""

    def __init__(self, commit: Commit) -> None:
        self.commit = commit
        self.releases: list[str] = []

    @asynccontextmanager
    async def serve(self) -> AsyncIterator[str]:
        """Serve on a free port, and yield the address."""
        api = f"/api/repos/{REPOSITORY}"
        application = web.Application(middlewares=[_errors_as_json])
        application.add_routes(
            [
                web.get(api, self._repository),
                web.get(f"{api}/branches/{BRANCH}", self._branch),
                web.get(f"{api}/releases", self._releases),
                web.get(api + "/git/trees/{ref}", self._tree),
                web.get(api + "/contents/{path:.+}", self._contents),
                web.get(f"/raw/{REPOSITORY}/{{ref}}/{{path:.+}}", self._raw_file),
                web.get(f"/github/{REPOSITORY}/archive/refs/heads/{BRANCH}.zip", self._archive),
                web.get(f"/github/{REPOSITORY}/archive/refs/tags/{{tag}}.zip", self._tag_archive),
                web.get("/catalog/{section}/data.json", _empty_catalogue),
            ]
        )
        async with serve_on_loopback(application) as address:
            yield address

    async def _repository(self, _request: web.Request) -> web.Response:
        return web.json_response(
            {"id": REPOSITORY_ID, "full_name": REPOSITORY, "default_branch": BRANCH}
        )

    async def _branch(self, _request: web.Request) -> web.Response:
        return web.json_response({"name": BRANCH, "commit": {"sha": self.commit.sha}})

    async def _releases(self, _request: web.Request) -> web.Response:
        return web.json_response(
            [
                {"tag_name": tag, "name": tag, "draft": False, "prerelease": False, "assets": []}
                for tag in self.releases
            ]
        )

    async def _tree(self, request: web.Request) -> web.Response:
        self._require_ref(request.match_info["ref"])
        kinds = {}
        for path in self.commit.files:
            kinds[path] = "blob"
            kinds.update({str(folder): "tree" for folder in PurePosixPath(path).parents[:-1]})
        tree = [{"path": path, "type": kind} for path, kind in sorted(kinds.items())]
        return web.json_response({"tree": tree})

    async def _contents(self, request: web.Request) -> web.Response:
        content = self._file(request.query.get("ref", BRANCH), request.match_info["path"])
        return web.json_response({"encoding": "base64", "content": b64encode(content).decode()})

    async def _raw_file(self, request: web.Request) -> web.Response:
        return web.Response(body=self._file(request.match_info["ref"], request.match_info["path"]))

    async def _archive(self, _request: web.Request) -> web.Response:
        return web.Response(body=self.commit.archive)

    async def _tag_archive(self, request: web.Request) -> web.Response:
        if request.match_info["tag"] not in self.releases:
            raise web.HTTPNotFound
        return await self._archive(request)

    def _file(self, ref: str, path: str) -> bytes:
        self._require_ref(ref)
        if path not in self.commit.files:
            raise web.HTTPNotFound
        return self.commit.files[path]

    def _require_ref(self, ref: str) -> None:
        if ref not in (BRANCH, *self.releases) and not self.commit.sha.startswith(ref):
            raise web.HTTPNotFound


async def _empty_catalogue(request: web.Request) -> web.Response:
    is_list = request.match_info["section"] in ("critical", "removed")
    return web.json_response([] if is_list else {})


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except web.HTTPNotFound as error:
        return web.json_response({"message": "Not Found"}, status=error.status)
