"""Writes a configuration in which Home Assistant calls no outside service."""

import json
from pathlib import Path
from typing import Any

INTEGRATION = Path(__file__).parents[2] / "custom_components" / "greek_electricity"

# No default_config: it brings discovery, alerts and the cloud.
CONFIGURATION_YAML = """\
homeassistant:
  name: Demo
  country: GR
  currency: EUR
  latitude: 37.98
  longitude: 23.73
  elevation: 70
  time_zone: Europe/Athens
  unit_system: metric

energy:
frontend:
history:
logbook:
recorder: {recorder}

input_boolean:
  water_heater:
    name: Water heater

automation: !include automations.yaml

logger:
  default: warning
  logs:
    # These complain where the machine lacks ffmpeg or libturbojpeg, for cameras.
    haffmpeg: critical
    homeassistant.components.camera.img_util: critical
"""

# The marketplace downloads its catalogue unless it has a disabled entry.
DISABLED_MARKETPLACE: dict[str, Any] = {
    "entry_id": "marketplace",
    "domain": "marketplace",
    "title": "Marketplace",
    "source": "system",
    "version": 1,
    "data": {},
    "options": {},
    "disabled_by": "user",
}


def create_configuration(folder: Path, *, db_url: str | None = None) -> None:
    """Fill an empty folder with a configuration that lacks only a user.

    Without `db_url` the recorder keeps a SQLite file in the folder.
    """
    yaml = CONFIGURATION_YAML.format(recorder=json.dumps({"db_url": db_url} if db_url else {}))
    (folder / ".storage").mkdir(parents=True)
    (folder / "custom_components").mkdir()
    (folder / "configuration.yaml").write_text(yaml, encoding="utf-8")
    (folder / "automations.yaml").write_text("[]\n", encoding="utf-8")
    # Finishing the core_config step would set up weather and radio services.
    _store(folder, "onboarding", {"done": ["core_config", "analytics", "integration"]}, 4)
    _store(folder, "core.config_entries", {"entries": [DISABLED_MARKETPLACE]})
    # Keeps multicast DNS off the local network.
    _store(folder, "core.network", {"configured_adapters": ["lo", "lo0"]})


def link_integration(folder: Path) -> None:
    """Make the configuration run the integration of this checkout."""
    link = folder / "custom_components" / INTEGRATION.name
    link.unlink(missing_ok=True)
    link.symlink_to(INTEGRATION)


def listen_on_loopback(folder: Path, port: int) -> None:
    """Set the address of the next start.

    An `http:` section in YAML is only a trial, which Home Assistant takes back after
    five minutes. Every supported release migrates version 1 of the store.
    """
    _store(folder, "http", {"server_host": ["127.0.0.1"], "server_port": port})


def _store(folder: Path, key: str, data: dict[str, Any], version: int = 1) -> None:
    content = {"version": version, "minor_version": 1, "key": key, "data": data}
    (folder / ".storage" / key).write_text(json.dumps(content), encoding="utf-8")
