"""Compare the back-fill on servers that are restarted with the one on SQLite."""

import asyncio
from datetime import UTC, datetime
from pathlib import Path
import signal
import sys
from tempfile import TemporaryDirectory

from tools.demo.back_fill import CostRow
from tools.demo.feed_server import serve_prices
from tools.harness.waiting import HarnessError

from .packages import unpack_servers
from .servers import MariaDB, PostgreSQL
from .trial import Outcome, Trial


def _report(outcome: Outcome, expected: list[CostRow]) -> bool:
    """Print a database's line, and tell whether it passed."""
    # All three store doubles, and are given the same ones, so there is no tolerance.
    differing = {row.start for row in set(outcome.rows) ^ set(expected)}
    total = outcome.rows[-1].sum if outcome.rows else 0
    figures = (
        *outcome.events,
        f"{outcome.progress}% after {outcome.seconds:.0f} s",
        f"{len(outcome.rows)} hours",
        f"{total:.6f} EUR",
        f"{len(differing)} hours differ",
    )
    print(f"{outcome.database}: {', '.join(figures)}", flush=True)
    is_whole = bool(outcome.rows) and outcome.progress == 100 and not outcome.error
    if is_whole and outcome.rows == expected:
        return True
    headlines = [complaint.partition("\n")[0][:200] for complaint in outcome.complaints]
    print(outcome.error or "The rows are wrong", *headlines[-10:], sep="\n  ", file=sys.stderr)
    return False


async def _check(folder: Path, root: Path) -> bool:
    async with serve_prices() as feed:
        trial = Trial(folder, feed, datetime.now(UTC))
        reference = await trial.on_sqlite()
        if not _report(reference, reference.rows):
            return False
        passed = []
        for kind in (PostgreSQL, MariaDB):
            outcome = await trial.on_server(kind(root, folder / kind.name), len(reference.rows))
            passed.append(_report(outcome, reference.rows))
    return all(passed)


def main() -> None:
    """Exit with an error unless every database ends with SQLite's rows."""
    # These would end us with the servers still running, so they count as Ctrl-C.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: signal.raise_signal(signal.SIGINT))
    # A shell starts a background job with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with TemporaryDirectory() as temporary:
            folder, root = Path(temporary), Path(temporary, "programs")
            # The account that runs the servers for root may have no way into the checkout.
            folder.chmod(0o711)
            unpack_servers(Path(sys.argv[1]), root)
            has_passed = asyncio.run(_check(folder, root))
    except HarnessError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted")
    sys.exit(0 if has_passed else 1)


if __name__ == "__main__":
    main()
