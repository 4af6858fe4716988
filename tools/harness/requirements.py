"""Installs what the Home Assistant of this environment needs in order to start.

Home Assistant would install these packages one by one during its first start.
"""

import json
from pathlib import Path
import subprocess
import sys

from homeassistant import bootstrap

PACKAGE = Path(bootstrap.__file__).parent
# Those in our configuration, and isal, without which Home Assistant logs a warning.
CONFIGURED = {"energy", "history", "isal", "logbook", "recorder"}


def requirements_of(domains: set[str]) -> list[str]:
    """Return the packages that these integrations and those they build on require."""
    waiting, seen, packages = set(domains), set(), set()
    while waiting:
        domain = waiting.pop()
        seen.add(domain)
        path = PACKAGE / "components" / domain / "manifest.json"
        manifest = json.loads(path.read_text(encoding="utf-8"))
        packages.update(manifest.get("requirements", []))
        for kind in ("dependencies", "after_dependencies"):
            waiting.update(set(manifest.get(kind, [])) - seen)
    return sorted(packages)


def main() -> None:
    """Install the packages, within Home Assistant's own pins."""
    domains = bootstrap.CORE_INTEGRATIONS | bootstrap.DEFAULT_INTEGRATIONS | CONFIGURED
    subprocess.run(
        [
            *(sys.executable, "-m", "uv", "pip", "install", "--quiet"),
            *("--python", sys.executable),
            *("--constraints", str(PACKAGE / "package_constraints.txt")),
            *requirements_of(domains),
        ],
        check=True,
    )


if __name__ == "__main__":
    main()
