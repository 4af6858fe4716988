"""Values that are kept for long and seldom read, in a fraction of their memory."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
import pickle
from typing import Any, overload
import zlib

from .timeline import Dated, Timeline


class Packed[T]:
    """A value, compressed. The bytes never leave the process, so pickle is safe."""

    __slots__ = ("_bytes",)

    def __init__(self, value: T) -> None:
        # The default window would take 256 kB to compress a few hundred bytes.
        compressor = zlib.compressobj(wbits=12, memLevel=3)
        self._bytes = compressor.compress(pickle.dumps(value)) + compressor.flush()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Packed) and self._bytes == other._bytes

    def __hash__(self) -> int:
        return hash(self._bytes)

    def unpack(self) -> T:
        """Return a copy of the value."""
        value: T = pickle.loads(zlib.decompress(self._bytes))
        return value


@lru_cache(maxsize=16)
def _recently_unpacked(packed: Packed[Any]) -> Any:
    return packed.unpack()


class PackedTimeline[T: Dated](Sequence[T]):
    """A timeline that keeps only its newest row at hand, once that has been asked for."""

    __slots__ = ("_length", "_newest_row", "_packed", "newest_start")

    def __init__(self, rows: Sequence[T]) -> None:
        self._length, self._packed = len(rows), Packed(Timeline(rows))
        self.newest_start = rows[-1].start
        self._newest_row: T | None = None

    @property
    def _newest(self) -> T:
        self._newest_row = self._newest_row or self._packed.unpack()[-1]
        return self._newest_row

    @property
    def _rows(self) -> Timeline[T]:
        rows: Timeline[T] = _recently_unpacked(self._packed)
        return rows

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[T]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...
    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        return self._newest if index in (-1, self._length - 1) else self._rows[index]

    def nearest(self, day: date) -> T:
        """Return the last row that began by that day, or else the first."""
        return self._newest if self.newest_start <= day else self._rows.nearest(day)


def packed_timeline[T: Dated](rows: Sequence[T]) -> Timeline[T] | PackedTimeline[T]:
    """Return dated rows, packed if there are several."""
    return PackedTimeline(rows) if len(rows) > 1 else Timeline(rows)
