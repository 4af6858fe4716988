"""Read the bundled catalogue's files into the model."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache
from hashlib import sha256
import json
from pathlib import Path
import tomllib
from typing import Any

from ..base.packed import packed_timeline
from ..base.timeline import Timeline
from .documents import READ_ERRORS, Reader, field_types
from .model import Catalogue
from .products import Product

DATA = Path(__file__).parent / "data"
REGISTER_FOLDER = "register"


class CatalogueError(ValueError):
    """A catalogue cannot be read."""


@cache
def bundled_catalogue() -> Catalogue:
    """Return the catalogue that came with this release. The first call blocks."""
    return load_catalogue()


def load_catalogue(folder: Path = DATA, *, with_register: bool = True) -> Catalogue:
    """Read the TOML files, and what the JSON files of the register add to them. This blocks."""
    digest, reader, shared_decimal = sha256(), Reader(), cache(Decimal)
    tables: dict[str, Any] = {}
    products: dict[str, Product] = {}
    path = folder
    try:
        for path in sorted(folder.rglob("*.toml")):
            digest.update(content := path.read_bytes())
            document = tomllib.loads(content.decode(), parse_float=shared_decimal)
            if path.parent.name == "products":
                if twice := products.keys() & document.keys():
                    raise ValueError(f"{twice.pop()} is defined twice")
                products |= read_products(reader, document)
            elif path.stem == "sources":
                tables["sources"] = document
            else:
                tables |= read_tables(reader, document)
        for path in sorted((folder / REGISTER_FOLDER).glob("*.json")) if with_register else ():
            digest.update(content := path.read_bytes())
            for key, table in json.loads(content).items():
                known = products.get(key)
                products[key] = (
                    _added_to(known, reader, table) if known else _register_product(key, table)
                )
        return Catalogue(products=products, revision=digest.hexdigest(), **tables)
    except READ_ERRORS as error:
        raise CatalogueError(f"{path.name}: {error!r}") from error


def read_products(reader: Reader, tables: Mapping[str, Any]) -> dict[str, Product]:
    """Build products from their tables, by id."""
    return {key: reader.build(Product, {**table, "id": key}) for key, table in tables.items()}


def read_tables(reader: Reader, tables: Mapping[str, Any]) -> dict[str, Any]:
    """Build some of the catalogue's other fields."""
    return {key: reader.build(field_types(Catalogue)[key], rows) for key, rows in tables.items()}


def _added_to(product: Product, reader: Reader, table: Mapping[str, Any]) -> Product:
    """Add what the register knows of a product. A month in its TOML file stays as it is."""
    added = {key: reader.build(field_types(Product)[key], value) for key, value in table.items()}
    lists = {listed.start: listed for listed in (*added.get("lists", ()), *product.lists)}
    added["lists"] = Timeline(lists[month] for month in sorted(lists))
    return replace(product, **added)


def _register_product(key: str, table: Mapping[str, Any]) -> Product:
    """Build one of the hundreds that only the register has, whose past is seldom asked for."""
    product = read_products(Reader(), {key: table})[key]
    return replace(product, lists=packed_timeline(product.lists))
