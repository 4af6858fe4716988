"""Code that is loaded on its first use."""

from importlib import import_module
import inspect
from pathlib import Path
import subprocess
import sys

import pytest

from custom_components.greek_electricity.api.registry import ACTIONS

ROOT = "custom_components.greek_electricity"


@pytest.mark.parametrize("name", ACTIONS)
def test_every_action_has_its_handler(name):
    action = ACTIONS[name]
    handler = getattr(import_module(f"{ROOT}.api.{action.module}"), f"async_{name}")
    assert len(inspect.signature(handler).parameters) == (2 if action.is_shared else 3)


def test_a_start_loads_no_action_plan_device_or_reader():
    platforms = ("config_flow", "sensor", "binary_sensor", "event", "repairs", "diagnostics")
    code = f"import sys, {', '.join(f'{ROOT}.{name}' for name in platforms)}; print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", code], cwd=Path(__file__).parents[1], text=True
    ).split()
    late = {f"api.{action.module}" for action in ACTIONS.values()}
    late |= {"runtime.plans", "runtime.devices"}
    assert f"{ROOT}.runtime.coordinator" in loaded
    assert {f"{ROOT}.{name}" for name in late}.intersection(loaded) == set()
    assert "pypdf" not in loaded
