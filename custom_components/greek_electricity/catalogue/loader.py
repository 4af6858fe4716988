"""Read the catalogue's TOML files into the model."""

from dataclasses import is_dataclass
from decimal import Decimal
from functools import cache
from hashlib import sha256
from pathlib import Path
import tomllib
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from ..base.timeline import Timeline
from .model import Catalogue, Caveat, Colour, Product, Windows

DATA = Path(__file__).parent / "data"

_field_types = cache(get_type_hints)


class CatalogueError(ValueError):
    """The catalogue's files cannot be read."""


def load_catalogue(folder: Path = DATA) -> Catalogue:
    """Read the whole catalogue. This blocks."""
    digest = sha256()
    tables: dict[str, Any] = {}
    products: dict[str, Product] = {}
    path = folder
    try:
        for path in sorted(folder.rglob("*.toml")):
            content = path.read_bytes()
            digest.update(content)
            document = tomllib.loads(content.decode(), parse_float=Decimal)
            if path.parent.name == "products":
                if twice := products.keys() & document.keys():
                    raise ValueError(f"{twice.pop()} is defined twice")
                for key, table in document.items():
                    products[key] = _build(Product, {"id": key, **table})
            elif path.stem == "sources":
                tables["sources"] = document
            else:
                types = _field_types(Catalogue)
                tables |= {key: _build(types[key], rows) for key, rows in document.items()}
        return Catalogue(products=products, revision=digest.hexdigest(), **tables)
    except (ArithmeticError, KeyError, TypeError, ValueError) as error:
        raise CatalogueError(f"{path.name}: {error!r}") from error


def _build(kind: Any, value: Any) -> Any:
    """Turn a TOML value into the annotated type."""
    origin = get_origin(kind)
    if origin is UnionType:
        return _build(get_args(kind)[0], value)
    if origin in (Timeline, tuple):
        return origin(_build(get_args(kind)[0], item) for item in value)
    if kind is Windows:
        return Windows(tuple(_season(*season) for season in value))
    if kind in (Decimal, Colour, Caveat):
        return kind(value)
    if isinstance(kind, type) and is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{key: _build(types[key], item) for key, item in value.items()})
    if not isinstance(value, kind):
        raise TypeError(f"{value!r} is not a {kind.__name__}")
    return value


def _season(first: str, *spans: list[int]) -> tuple[tuple[int, int], frozenset[int]]:
    month, day = first.split("-")
    hours = frozenset(hour for start, end in spans for hour in range(start, end))
    return (int(month), int(day)), hours
