"""Run every trial, and print each figure beside its goal."""

import asyncio
import json
import subprocess
import sys

from . import trials

_MEGABYTE = 1_000_000


def _trial(*words: str) -> trials.Figures:
    command = [sys.executable, "-m", "tools.benchmark", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    figures: trials.Figures = json.loads(done.stdout)
    return figures


def _row(work: str, figure: float, goal: float, unit: str, detail: str) -> bool:
    verdict = "met" if figure <= goal else "MISSED"
    print(f"{work}: {figure:.3g}{unit} (goal {goal:g}{unit}, {verdict}; {detail})", flush=True)
    return figure <= goal


def _ratio(work: str, ours: float, theirs: float, goal: float, unit: str = "s") -> bool:
    return _row(work, ours / theirs, goal, "×", f"{ours:.3g} {unit} beside {theirs:.3g} {unit}")


def main() -> bool:
    """Tell whether every goal is met."""
    idle, yardstick = (_trial("following", "nobody"), _trial("following", "utility_meter"))
    met = []
    for product, kwh in (("ppc_g1", "8"), ("ppc_myhome_dynamic", "11"), ("ppc_myhome4all", "30")):
        ours, work = (
            _trial("following", product, kwh),
            f"Following a meter, {product} at {kwh} kWh a day",
        )
        extra = (each["seconds"] - idle["seconds"] for each in (ours, yardstick))
        met.append(_ratio(f"{work}, processor time", next(extra), next(extra), 0.2))
        met.append(
            _ratio(f"{work}, state writes", ours["writes"], yardstick["writes"], 0.05, "writes")
        )
    year = _trial("year")
    met.append(_ratio("Pricing a year", year["pricing"], year["import"], 1.25))
    met += [
        _ratio(f"Comparing a year at {prices} prices", year[prices], year["read"], 10)
        for prices in ("historical", "current")
    ]
    decade, month = (_trial("hourly", days)["seconds"] for days in ("3653", "31"))
    met.append(_ratio("The hourly update with ten years", decade, month, 1.5))
    bare, loaded = _trial("footprint", "nobody"), _trial("footprint", "ppc_g1")
    detail = f"{bare['hold'] * 1000:.0f} ms without us"
    met.append(_row("Longest hold of the event loop", loaded["hold"] * 1000, 50, " ms", detail))
    more, detail = (
        (loaded["bytes"] - bare["bytes"]) / _MEGABYTE,
        f"{bare['bytes'] / _MEGABYTE:.0f} MB without us",
    )
    met.append(_row("Memory with two years of prices", more, 15, " MB", detail))
    return all(met)


if len(sys.argv) > 1:
    print(json.dumps(asyncio.run(getattr(trials, sys.argv[1])(*sys.argv[2:]))))
else:
    sys.exit(not main())
