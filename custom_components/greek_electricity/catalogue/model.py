"""The shapes that tariff figures come in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from ..base.money import ZERO
from ..base.timeline import Dated, Timeline


class Colour(StrEnum):
    """The regulator's colour for a kind of product."""

    BLUE = "blue"  # fixed
    GREEN = "green"  # the special tariff, priced monthly
    YELLOW = "yellow"  # variable, priced monthly
    ORANGE = "orange"  # dynamic


class Caveat(StrEnum):
    """What is doubtful about a price list."""

    FEE_UNKNOWN = "fee_unknown"
    INCONSISTENT = "inconsistent"
    ON_TIME_ONLY = "on_time_only"
    SECOND_HAND = "second_hand"


@dataclass(frozen=True)
class Rates:
    """A monthly fee and prices per kWh: up to the limit, above it, in the reduced zone."""

    fee: Decimal
    normal: Decimal
    above: Decimal | None = None
    reduced: Decimal | None = None

    @property
    def figures(self) -> tuple[Decimal, Decimal, Decimal | None, Decimal | None]:
        """Return the four in order."""
        return self.fee, self.normal, self.above, self.reduced

    def shifted(self, by: Decimal) -> Rates:
        """Return these rates with the same amount added to each price per kWh."""
        return Rates(
            self.fee,
            self.normal + by,
            None if self.above is None else self.above + by,
            None if self.reduced is None else self.reduced + by,
        )


@dataclass(frozen=True, kw_only=True)
class PriceList(Dated):
    """A supplier's final prices, before any state subsidy."""

    prices: Rates
    limit: Decimal | None = None  # kWh per 30 days
    whole_volume: bool = False
    base: Decimal | None = None  # the first tier before promotion and mechanism
    multiplier: Decimal | None = None  # of the hour's market price
    # These replace `prices` on the bill, where both conditions or one of them are met.
    class_a: Rates | None = None
    class_b: Rates | None = None
    # The bill shows these as a discount on `prices`.
    on_time: Rates | None = None
    direct_debit: Rates | None = None
    promotion: Rates | None = None
    promotion_until: date | None = None  # later contracts get no discount
    caveat: Caveat | None = None


@dataclass(frozen=True, kw_only=True)
class Mechanism(Dated):
    """The parameters of the monthly market mechanism."""

    alpha: Decimal
    lower: Decimal
    upper: Decimal


@dataclass(frozen=True, kw_only=True)
class OwnRates:
    """Regulated rates that replace the household ones, for other kinds of supply."""

    transmission: Decimal | None = None
    distribution: Decimal | None = None
    distribution_power: Decimal | None = None
    public_service: Decimal | None = None
    renewables_levy: Decimal | None = None
    excise: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class CustomFigures:
    """What a user types for a product that the catalogue lacks."""

    name: str = ""
    supplier: str = ""
    fee: Decimal
    price: Decimal
    multiplier: Decimal | None = None
    price_reduced: Decimal | None = None
    tier_limit: Decimal | None = None
    price_above: Decimal | None = None
    tier_mode: str = "marginal"
    on_time_discount: Decimal = ZERO  # percent, like the promotion
    promotion: Decimal = ZERO
    mechanism: str = "none"
    alpha: Decimal = ZERO
    lower: Decimal = ZERO
    upper: Decimal = ZERO
    term_months: Decimal | None = None
    own_rates: OwnRates = OwnRates()


@dataclass(frozen=True, kw_only=True, eq=False)
class Product:
    """Something a household can sign."""

    id: str
    supplier: str
    name: str
    colour: Colour
    first_day: date
    last_day: date | None = None
    last_sold: date | None = None  # the month
    term_months: int | None = None
    lists: Timeline[PriceList]
    mechanisms: Timeline[Mechanism] = field(default_factory=Timeline)
    # A user's own product has one list, to which any mechanism is still to be added.
    custom: CustomFigures | None = None
    own_rates: OwnRates = OwnRates()

    @property
    def title(self) -> str:
        """Return the name with its supplier."""
        # People who type a name often begin it with the supplier's.
        if self.name.casefold().startswith(self.supplier.casefold()):
            return self.name
        return f"{self.supplier} {self.name}".strip()

    @property
    def is_monthly(self) -> bool:
        """Tell whether each month has a price list of its own."""
        return not self.custom and self.colour in (Colour.GREEN, Colour.YELLOW)

    @property
    def follows_market(self) -> bool:
        """Tell whether each hour has a price of its own."""
        return self.colour is Colour.ORANGE

    def exists_on(self, day: date) -> bool:
        """Tell whether anyone could be on the product that day."""
        return self.first_day <= day and (self.last_day is None or day <= self.last_day)


@dataclass(frozen=True)
class Windows:
    """Clock hours that change with the season."""

    seasons: tuple[tuple[tuple[int, int], frozenset[int]], ...]

    def on(self, day: date) -> frozenset[int]:
        """Return the hours of that day's season."""
        today = (day.month, day.day)
        return next(hours for first, hours in reversed(self.seasons) if first <= today)


@dataclass(frozen=True, kw_only=True)
class GridRates(Dated):
    """Transmission or distribution charges."""

    per_kwh: Decimal = ZERO
    per_kva_year: Decimal = ZERO
    per_peak_kw_year: Decimal = ZERO
    per_kw_month: Decimal = ZERO
    peak_quarters: int = 0
    peaks: Windows | None = None


@dataclass(frozen=True, kw_only=True)
class Holidays(Dated):
    """Days that have no peak windows."""

    fixed: tuple[str, ...]
    easter: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Levies(Dated):
    """ΕΤΜΕΑΡ and ΥΚΩ."""

    renewables: Decimal
    public_service_limits: tuple[Decimal, ...]  # kWh per 120 days
    public_service: tuple[Decimal, ...]
    public_service_reduced: tuple[Decimal, ...]


@dataclass(frozen=True, kw_only=True)
class Taxes(Dated):
    """Taxes, and fees collected for others."""

    excise: Decimal
    special_fee: Decimal
    vat: Decimal
    broadcast_fee_year: Decimal
    property_tax: Decimal


@dataclass(frozen=True, kw_only=True)
class Zones(Dated):
    """The hours of a two-zone meter."""

    reduced: Windows


@dataclass(frozen=True)
class SocialClass:
    """What one ΚΟΤ class gets within its limit."""

    discount: Decimal
    waived: tuple[str, ...]
    confirmed: bool = True


@dataclass(frozen=True, kw_only=True)
class SocialTariff(Dated):
    """The ΚΟΤ classes."""

    a: SocialClass
    b: SocialClass
    c: SocialClass | None = None


@dataclass(frozen=True, kw_only=True)
class Subsidy(Dated):
    """One month's state subsidy."""

    limits: tuple[Decimal, ...]
    rates: tuple[Decimal, ...]
    saving_rates: tuple[Decimal, ...] = ()
    social: Decimal | None = None
    variable_only: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Catalogue:
    """Every figure that a bill depends on."""

    sources: Mapping[str, str]
    products: Mapping[str, Product]
    transmission: Timeline[GridRates]
    distribution: Timeline[GridRates]
    hourly_transmission: Timeline[GridRates]
    hourly_distribution: Timeline[GridRates]
    holidays: Timeline[Holidays]
    levies: Timeline[Levies]
    taxes: Timeline[Taxes]
    zones: Timeline[Zones]
    social: Timeline[SocialTariff]
    subsidies: Timeline[Subsidy]
    revision: str  # changes with any figure

    @property
    def default_product(self) -> Product:
        """Return Γ1, which stands in where a day's product is not known."""
        return self.products["ppc_g1"]

    @cached_property
    def green_products(self) -> Mapping[str, Product]:
        """Return each supplier's green tariff, where a supply lands when its contract ends."""
        products = self.products.values()
        return {product.supplier: product for product in products if product.colour is Colour.GREEN}
