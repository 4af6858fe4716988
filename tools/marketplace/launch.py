"""Starts Home Assistant with every address of the Marketplace replaced by the stand-in's.

Usage: launch.py STAND_IN_URL HOME_ASSISTANT_ARGUMENT...
"""

from importlib import import_module
import sys

from homeassistant.__main__ import main as run_home_assistant


def redirect_marketplace(url: str) -> None:
    """Replace the default download profile, which names every host that the Marketplace calls."""
    # By name, as the oldest Home Assistant, against which mypy checks, has no Marketplace.
    profiles = import_module("homeassistant.components.marketplace.profiles")
    # Not a changed copy: an address that a later Marketplace adds must fail, not reach GitHub.
    profiles.PROFILES[profiles.DEFAULT_PROFILE] = profiles.DownloadProfile(
        id=profiles.DEFAULT_PROFILE,
        operator="a stand-in",
        uses_github_account=True,
        api=f"{url}/api",
        github=f"{url}/github",
        raw=f"{url}/raw",
        catalog=f"{url}/catalog",
    )


if __name__ == "__main__":
    redirect_marketplace(sys.argv.pop(1))
    sys.exit(run_home_assistant())
