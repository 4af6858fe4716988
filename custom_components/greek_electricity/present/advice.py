"""Comparisons of products, in words and as JSON."""

from collections.abc import Iterable
from decimal import Decimal

from ..base.money import KWH_PER_MWH, ZERO
from ..base.notes import Note, remark
from ..billing.discounts import earned
from ..catalogue.custom import custom_kind_of
from ..catalogue.products import Product
from ..contract.timeline import Values
from ..host.wording import Wording
from ..insights.comparison import Comparison
from ..insights.market_range import MarketRange
from ..insights.year_ahead import Option, Year, YearAhead
from .best_offers import offer_name
from .contract import figures_response
from .responses import Json, days_response, notes_response, number, optional, origin_response


def comparison_response(comparison: Comparison, wording: Wording) -> Json:
    """Write a comparison of products."""
    periods = comparison.periods
    return {
        "start": periods[0].first.isoformat(),
        "end": periods[-1].last.isoformat(),
        "days": sum(period.days for period in periods),
        "kwh": number(comparison.kwh),
        "periods": list(map(days_response, periods)),
        "current_total": number(comparison.present_total),
        "products": [
            {
                **_product_response(result.product, wording),
                **(
                    {"name": wording.product(result.product)}
                    if result.product is comparison.present_product
                    else {}
                ),
                "on_sale": result.is_on_sale,
                "list_total": number(result.list_total),
                "total": number(result.total),
                "difference": number(result.total - comparison.present_total),
                "current": result.product is comparison.present_product,
                "requires": list(result.requires),
                "two_zone_total": optional(result.two_zone_total),
                **notes_response(result.notes, wording),
            }
            for result in comparison.results
        ],
        "skipped": _skipped_response(comparison.skipped, wording),
        "notes": wording.notes(comparison.notes),
    }


def year_ahead_response(year: YearAhead, wording: Wording) -> Json:
    """Write a year ahead. It has the fields of any comparison, and more."""
    nothing, today = year.do_nothing, year.days.first
    pricing = nothing.pricing
    ends = pricing.contract_end(pricing.contract.terms_on(today))
    days = [days_response(each.period) for each in nothing.periods]
    return {
        **days_response(year.days),
        "days": year.days.days,
        "kwh": number(sum((each.used.of(None) for each in nothing.periods), ZERO), 1),
        "periods": days,
        "current_total": number(nothing.total),
        "do_nothing_total": number(nothing.total),
        "do_nothing": {
            "name": wording.product(pricing.product_on(today)),
            "contract_end": ends and ends.isoformat(),
            **_year_response(nothing, year.market, days, wording),
        },
        "exit_fee": number(year.exit_fee),
        "market": {
            key: _per_mwh(getattr(year.market, key)) for key in ("now", "level", "low", "high")
        },
        "products": [_option_response(year, option, days, wording) for option in year.options],
        "skipped": _skipped_response(year.skipped, wording),
        "notes": wording.notes((remark("year_method"), *year.notes)),
    }


def _option_response(year: YearAhead, option: Option, days: list[Json], wording: Wording) -> Json:
    product, zoned, break_even = option.product, option.on_two_zones, year.break_even(option)
    terms = option.year.pricing.contract.terms_on(year.days.first)
    listed = product.lists.nearest(year.days.first)
    has_night_price = terms.dual_zone and listed.prices.reduced is not None
    needs = {need for discount in earned(listed, terms, year.days.first) for need in discount.needs}
    return {
        **_product_response(product, wording),
        **_year_response(option.year, year.market, days, wording),
        "on_sale": True,
        "difference": number(-year.saving_with(option)),
        "current": option.is_current,
        "renewal": option.is_renewal,
        "bank_later": number(option.bank_later),
        "requires": ["smart_meter"] * product.follows_market + ["two_zone_meter"] * has_night_price,
        "lacks": list(option.lacks),
        "conditions": sorted(map(str, needs)),
        "term_months": product.term_months,
        "two_zone_total": zoned and number(zoned.total),
        "exit_fee": number(option.exit_fee),
        "bank_lost_kwh": number(option.bank_lost, 1),
        "break_even": None if break_even is None else _per_mwh(break_even),
    }


def _year_response(year: Year, market: MarketRange, days: list[Json], wording: Wording) -> Json:
    low, high = year.range_in(market)
    notes = notes_response(year.notes, wording)
    return {
        "total": number(year.total),
        "low": number(low),
        "high": number(high),
        "list_total": number(year.total + year.discounts, 2),
        "source": year.origin and origin_response(year.origin, wording),
        "periods": [
            {
                **dates,
                "kwh": float(used.normal),
                "reduced_kwh": float(used.reduced),
                "total": float(total),
            }
            for dates, (_, used, total) in zip(days, year.periods, strict=True)
        ],
        **notes,
        "estimated": notes["estimated"] or low != high,
    }


def offers_response(offers: Iterable[Values]) -> Json:
    """Write the offers that are kept, as `add_offer` takes them."""
    return {
        "offers": [
            {"kind": custom_kind_of(offer).removeprefix("custom_"), **figures_response(offer)}
            for offer in offers
        ]
    }


def _product_response(product: Product, wording: Wording) -> Json:
    return {
        "product": product.id,
        "name": offer_name(product, wording),
        "supplier": product.supplier,
        "colour": product.colour.value,
        "only_for": [group.value for group in product.only_for],
    }


def _skipped_response(skipped: Iterable[tuple[Product, Note]], wording: Wording) -> list[Json]:
    return [
        {"product": product.id, "name": wording.product(product), "reason": wording.note(reason)}
        for product, reason in skipped
    ]


def _per_mwh(price: Decimal) -> float:
    return number(price * KWH_PER_MWH, 0)
