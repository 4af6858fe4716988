"""Run every trial, and print each figure beside its goal."""

import asyncio
from collections.abc import Iterator
import json
from statistics import mean
from subprocess import PIPE, Popen
import sys
from tempfile import TemporaryFile

from . import trials

_MEGABYTE = 1_000_000
# Product, kWh a day and billing day. The third and fourth have an effective rate that creeps.
_HOUSEHOLDS = (
    ("ppc_g1", "8", "1"),
    ("ppc_myhome_dynamic", "11", "1"),
    ("ppc_g1", "8", "25"),
    ("ppc_myhome4all", "30", "1"),
    ("ppc_myhome_dynamic", "11", "23"),  # The trial then falls on the last days of a period.
)


def _turns(*words: str) -> Iterator[str]:
    """Run a trial a turn at a time. It prints an empty line after each, and its figures last."""
    command = [sys.executable, "-m", "tools.benchmark", *words]
    with (
        TemporaryFile("w+") as log,
        Popen(command, stdin=PIPE, stdout=PIPE, stderr=log, text=True) as trial,
    ):
        assert trial.stdout
        while (line := trial.stdout.readline()) == "\n":
            yield line
            print(file=trial.stdin, flush=True)
        if trial.wait():
            log.seek(0)
            sys.exit(log.read())
    yield line


def _together(*each: tuple[str, ...]) -> list[trials.Figures]:
    """Have trials take turns, so that the machine's slow spells fall on all of them."""
    *_, last = zip(*(_turns(*words) for words in each), strict=True)
    return [json.loads(line) for line in last]


def _trial(*words: str) -> trials.Figures:
    return _together(words)[0]


def _best_of_three(*words: str) -> trials.Figures:
    runs = [_trial(*words) for _ in range(3)]
    return {work: min(each[work] for each in runs) for work in runs[0]}


def _row(work: str, figure: float, goal: float, unit: str, detail: str) -> bool:
    verdict = "met" if figure <= goal else "MISSED"
    print(f"{work}: {figure:.3g}{unit} (goal {goal:g}{unit}, {verdict}; {detail})", flush=True)
    return figure <= goal


def _ratio(work: str, ours: float, theirs: float, goal: float, unit: str = "s") -> bool:
    return _row(work, ours / theirs, goal, "×", f"{ours:.4g} {unit} beside {theirs:.4g} {unit}")


def _collection(figures: trials.Figures) -> str:
    held = figures["collection"] * 1000
    return f"a full collection held it {held:.0f} ms" if held else "no full collection"


def _watts_and_counter() -> tuple[float, float]:
    """Time both with a report every ten seconds, as the meter's own cost would drown the gap."""
    kinds = [
        ("following", who, "8", "1", unit, "10")
        for unit in ("W", "kWh")
        for who in ("ppc_g1", "nobody")
    ]
    runs = [_together(*kinds) for _ in range(3)]
    watts, idle_watts, counter, idle = (
        mean(each["seconds"] for each in kind) for kind in zip(*runs, strict=True)
    )
    return watts - idle_watts, counter - idle


def _goals() -> Iterator[bool]:
    """Print each figure, and yield whether it meets its goal."""
    followers = (("nobody",), ("utility_meter",), *_HOUSEHOLDS)
    idle, yardstick, *households = _together(*(("following", *each) for each in followers))
    for (product, kwh, day), ours in zip(_HOUSEHOLDS, households, strict=True):
        work = f"Following a meter, {product} at {kwh} kWh a day, billed from day {day}"
        extra, their_extra = (each["seconds"] - idle["seconds"] for each in (ours, yardstick))
        yield _ratio(f"{work}, processor time", extra, their_extra, 0.1)
        yield _ratio(f"{work}, state writes", ours["writes"], yardstick["writes"], 0.05, "writes")
    yield _ratio("Following watts, beside a counter", *_watts_and_counter(), 1)
    year = _best_of_three("year")
    yield _ratio("Pricing a year", year["pricing"], year["import"], 1.1)
    for prices in ("historical", "current", "year_ahead"):
        yield _ratio(f"Comparing a year at {prices} prices", year[prices], year["read"], 10)
    yield _ratio("Comparing a year with twelve changes", year["changed"], year["historical"], 2)
    decade, month = (_trial("hourly", days)["seconds"] for days in ("3653", "31"))
    yield _ratio("The hourly update with ten years", decade, month, 1.5)
    long, short = (_trial("hourly", days, "solar")["seconds"] for days in ("1096", "31"))
    yield _ratio("The hourly update of a solar home with three years", long, short, 1.5)
    for product in (trials.FIXED, "ppc_myhome_dynamic"):
        followed, plain = _together(*(("loads", product, answer) for answer in ("yes", "no")))
        work = f"Twenty devices and five plans on {product}"
        yield _ratio(f"{work}, the hourly update", followed["turn"], plain["turn"], 3)
        yield _ratio(f"{work}, the whole hour", followed["hour"], plain["hour"], 3)
    typed = _best_of_three("readings", "120")
    yield _ratio("Pricing ten years of monthly readings", typed["pricing"], typed["import"], 1.25)
    yield _ratio("Comparing a year of them at current prices", typed["current"], typed["read"], 10)
    decade, months = (_trial("hourly", days, "readings")["seconds"] for days in ("3653", "61"))
    yield _ratio("The hourly update with those, beside two months", decade, months, 1.5)
    checks = _trial("paper_bills")
    yield _row(
        "The longest check of a paper bill",
        checks["most"],
        200,
        " bills",
        f"mean {checks['mean']:.0f}",
    )
    crowd = _trial("crowd")
    yield _row(
        "Another's read beside twenty long comparisons", crowd["wait"], 2, " s", "12 sensors"
    )
    yield _row("Memory for those", crowd["bytes"] / _MEGABYTE, 60, " MB", "at the peak")
    bare, loaded = _trial("footprint", "nobody"), _trial("footprint", "ppc_g1")
    without = f"{bare['hold'] * 1000:.0f} ms without us; {_collection(loaded)}"
    yield _row("Longest hold of the event loop", loaded["hold"] * 1000, 20, " ms", without)
    more = (loaded["bytes"] - bare["bytes"]) / _MEGABYTE
    without = f"{bare['bytes'] / _MEGABYTE:.0f} MB without us"
    yield _row("Memory with two years of prices", more, 15, " MB", without)
    # Both hold the stored file's text, which is the trial's own.
    bare, loaded = (_trial("footprint", who, "5000") for who in ("nobody", "ppc_g1"))
    more = (loaded["bytes"] - bare["bytes"]) / _MEGABYTE
    yield _row("Memory with 5,000 pasted rows too", more, 15, " MB", without)
    few, many = (_trial("paste", rows) for rows in ("500", "5000"))
    yield _ratio("Pasting 5,000 rows, beside 500", many["seconds"], few["seconds"], 12)
    without = f"{few['hold'] * 1000:.0f} ms for 500; {_collection(many)}"
    yield _row("Longest hold of the event loop in that", many["hold"] * 1000, 50, " ms", without)


if len(sys.argv) > 1:
    print(json.dumps(asyncio.run(getattr(trials, sys.argv[1])(*sys.argv[2:]))))
else:
    sys.exit(not all(list(_goals())))  # A miss must not cut the later trials short.
