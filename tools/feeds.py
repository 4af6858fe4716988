"""Generates replies in the layouts of the three price sources."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from io import BytesIO
import json
import re
from zipfile import ZIP_DEFLATED, ZipFile
from zoneinfo import ZoneInfo

from openpyxl import Workbook

# The calendar is worked out here again, so that tests do not check the code by itself.
_MARKET_ZONE = ZoneInfo("Europe/Berlin")
_GREECE = "10YGR-HTSO-----Y"
_SCHEMAS = "http://schemas.openxmlformats.org"
_HENEX_LAYOUTS = {
    "PrelimResults": (
        "SITE_BZ_NP_PRICES",
        "TARGET BIDDING_ZONE_DESCR BIDDING_ZONE_EIC DDAY DELIVERY_MTU "
        "DELIVERY_DURATION SORT MCP NET_POSITION PUB_TIME VER",
    ),
    "Results": (
        "EL-DAM_Results",
        "TARGET BIDDING_ZONE_DESCR SIDE_DESCR DDAY ASSET_DESCR CLASSIFICATION "
        "DELIVERY_MTU DELIVERY_DURATION SORT MCP TOTAL_TRADES PUB_TIME VER",
    ),
}
# Side, asset, class, and how far the row's price is off: border rows can be.
_RESULTS_ROWS = (
    ("Buy", "GR-AL", "Exports", 0.01),
    ("Buy", "LOAD", "LV", 0.0),
    ("Sell", "SUPPLY", "RES", 0.0),
)


def market_day_start(day: date) -> int:
    """Return the UTC epoch second at which a Central European day begins."""
    return int(datetime(day.year, day.month, day.day, tzinfo=_MARKET_ZONE).timestamp())


def quarter_hours(day: date) -> range:
    """Return the starts of a Central European day's 92, 96 or 100 quarter-hours."""
    return range(market_day_start(day), market_day_start(day + timedelta(days=1)), 900)


def henex_workbook(day: date, prices: Sequence[float], kind: str = "PrelimResults") -> bytes:
    """Return a HEnEx workbook: 23 to 25 prices are hours, others quarter-hours."""
    title, header = _HENEX_LAYOUTS[kind]
    columns = header.split()
    minutes = 60 if 23 <= len(prices) <= 25 else 15
    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = title
    sheet.append(columns)
    rows = _RESULTS_ROWS if kind == "Results" else (("", "", "", 0.0),)
    for side, asset, classification, offset in rows:
        for index, price in enumerate(prices):
            start = market_day_start(day) + index * minutes * 60
            cells = {
                "TARGET": "DAM",
                "BIDDING_ZONE_DESCR": "Mainland Greece",
                "BIDDING_ZONE_EIC": _GREECE,
                "SIDE_DESCR": side,
                "ASSET_DESCR": asset,
                "CLASSIFICATION": classification,
                "DDAY": f"{day:%Y%m%d}",
                "DELIVERY_MTU": f"{datetime.fromtimestamp(start, _MARKET_ZONE):%F %T}",
                "DELIVERY_DURATION": minutes,
                "SORT": index + 1,
                "MCP": round(price + offset, 2) if offset else price,
                "NET_POSITION": 0,
                "TOTAL_TRADES": 100,
                "PUB_TIME": f"{day - timedelta(days=1)} 13:56:00",
                "VER": 1,
            }
            sheet.append([cells[column] for column in columns])
    output = BytesIO()
    workbook.save(output)
    return _with_shared_strings(output)


def _with_shared_strings(workbook: BytesIO) -> bytes:
    """Move the text to a table, as HEnEx does; openpyxl may leave it in the cells."""
    with ZipFile(workbook) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    strings: dict[str, int] = {}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub(
        r't="inlineStr"><is>(.*?)</is>',
        lambda cell: f't="s"><v>{strings.setdefault(cell[1], len(strings))}</v>',
        parts[sheet],
    )
    if not strings:
        return workbook.getvalue()
    items = "".join(f"<si>{text}</si>" for text in strings)
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{_SCHEMAS}/spreadsheetml/2006/main">{items}</sst>'
    links, types = "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
    parts[links] = parts[links].replace(
        "</Relationships>",
        '<Relationship Id="strings" Target="sharedStrings.xml" '
        f'Type="{_SCHEMAS}/officeDocument/2006/relationships/sharedStrings"/>'
        "</Relationships>",
    )
    parts[types] = parts[types].replace(
        "</Types>",
        '<Override PartName="/xl/sharedStrings.xml" ContentType="application/'
        'vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/></Types>',
    )
    output = BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def energy_charts_reply(intervals: Iterable[tuple[int, float | None]]) -> bytes:
    """Return Energy-Charts' JSON for (start, price) pairs."""
    pairs = list(intervals)
    return json.dumps(
        {
            "license_info": "Generated data",
            "unix_seconds": [start for start, _ in pairs],
            "price": [price for _, price in pairs],
            "unit": "EUR / MWh",
            "deprecated": False,
        }
    ).encode()


def entsoe_reply(days: Mapping[date, Sequence[float]], *, copies: int = 1) -> bytes:
    """Return an ENTSO-E document with each day's series `copies` times.

    As in the real ones, a price that repeats the one before it is left out.
    """
    series = "".join(_entsoe_series(day, prices) * copies for day, prices in days.items())
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<Publication_MarketDocument xmlns='
        '"urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3">'
        f"<type>A44</type>{series}</Publication_MarketDocument>"
    ).encode()


def entsoe_acknowledgement(text: str = "No matching data found") -> bytes:
    """Return the document with which ENTSO-E declines a request."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<Acknowledgement_MarketDocument xmlns='
        '"urn:iec62325.351:tc57wg16:451-1:acknowledgementdocument:7:0">'
        f"<Reason><code>999</code><text>{text}</text></Reason>"
        "</Acknowledgement_MarketDocument>"
    ).encode()


def _entsoe_series(day: date, prices: Sequence[float]) -> str:
    minutes = 60 if 23 <= len(prices) <= 25 else 15
    start = datetime.fromtimestamp(market_day_start(day), UTC)
    end = start + timedelta(minutes=minutes * len(prices))
    points = "".join(
        f"<Point><position>{index + 1}</position><price.amount>{price}</price.amount></Point>"
        for index, price in enumerate(prices)
        if index == 0 or price != prices[index - 1]
    )
    return (
        "<TimeSeries><businessType>A62</businessType>"
        f'<in_Domain.mRID codingScheme="A01">{_GREECE}</in_Domain.mRID>'
        f'<out_Domain.mRID codingScheme="A01">{_GREECE}</out_Domain.mRID>'
        "<contract_MarketAgreement.type>A01</contract_MarketAgreement.type>"
        "<currency_Unit.name>EUR</currency_Unit.name>"
        "<price_Measure_Unit.name>MWH</price_Measure_Unit.name>"
        "<curveType>A03</curveType><Period><timeInterval>"
        f"<start>{start:%Y-%m-%dT%H:%MZ}</start><end>{end:%Y-%m-%dT%H:%MZ}</end>"
        f"</timeInterval><resolution>PT{minutes}M</resolution>{points}"
        "</Period></TimeSeries>"
    )
