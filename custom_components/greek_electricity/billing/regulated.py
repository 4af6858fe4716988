"""The charges that the state sets, whoever the supplier is."""

from decimal import Decimal

from ..base.money import ONE, ZERO, to_whole
from ..base.notes import estimate
from ..catalogue.model import OwnRates
from ..usage.model import Volumes, Zone
from .charges import Charges, EnergyCharge, TimeCharge
from .segments import Segment

DAYS_A_YEAR = 365
DAYS_OF_LIMITS = 120


def add_regulated(charges: Charges, segment: Segment, used: Volumes) -> None:
    """Add grid charges, levies, excise and ΚΟΤ, given the whole period's kWh."""
    custom_rates = segment.product.own_rates
    levies = segment.pricing.catalogue.levies.nearest(segment.day)
    limits = tuple(_prorated(limit, segment) for limit in levies.public_service_limits)
    bands = {Zone.NORMAL: levies.public_service, Zone.REDUCED: levies.public_service_reduced}
    for zone in Zone if segment.terms.dual_zone else (Zone.NORMAL,):
        for charge in (
            _flat("transmission", zone, segment.transmission.per_kwh, custom_rates),
            _flat("distribution", zone, segment.distribution.per_kwh, custom_rates),
            EnergyCharge("public_service", zone, bands[zone], limits)
            if custom_rates.public_service is None
            else EnergyCharge("public_service", zone, (custom_rates.public_service,)),
        ):
            if is_waived(segment, charge.key):
                charges.energy.append(_free_up_to(charge, _allowance(segment, used, zone)))
            else:
                charges.energy.append(charge)
    charges.energy.append(_flat("renewables_levy", None, levies.renewables, custom_rates))
    charges.energy.append(_flat("excise", None, segment.taxes.excise, custom_rates))

    if not is_waived(segment, "power"):
        rate = custom_rates.distribution_power
        if rate is None:
            rate = segment.distribution.per_kva_year
        power = segment.terms.power_kva
        charges.time.append(TimeCharge("distribution", rate, DAYS_A_YEAR, power, "kVA"))
    if social := segment.social:
        rates = (-social.discount, ZERO)
        charges.energy.append(EnergyCharge("social_discount", None, rates, (_limit(segment),)))
    _add_doubts(charges, segment)


def add_third_party(charges: Charges, segment: Segment) -> None:
    """Add what the bill collects for the broadcaster and the municipality."""
    contract, taxes = segment.pricing.contract, segment.taxes
    if contract.broadcast_fee:
        charges.time.append(TimeCharge("broadcast_fee", taxes.broadcast_fee_year, DAYS_A_YEAR))
    if municipal := contract.municipal:
        value = (municipal.zone_price or ZERO) * (municipal.age_factor or ZERO)
        for key, rate in (
            ("municipal_fee", municipal.fee_rate),
            ("municipal_tax", municipal.tax_rate),
            ("property_tax", value * taxes.property_tax),
        ):
            if rate:
                charges.time.append(TimeCharge(key, rate, DAYS_A_YEAR, municipal.area, "m²"))


def is_waived(segment: Segment, charge: str) -> bool:
    """Tell whether the household's ΚΟΤ class is spared a charge."""
    return segment.social is not None and charge in segment.social.waived


def share_above_social_limit(segment: Segment, used: Volumes) -> Decimal:
    """Return the part of the period's kWh that ΚΟΤ does not cover."""
    total, limit = used.of(None), _limit(segment)
    return ONE - limit / total if total > limit else ZERO


def _flat(key: str, zone: Zone | None, rate: Decimal, custom_rates: OwnRates) -> EnergyCharge:
    custom_rate: Decimal | None = getattr(custom_rates, key)
    return EnergyCharge(key, zone, (rate if custom_rate is None else custom_rate,))


def _prorated(limit: Decimal, segment: Segment) -> Decimal:
    return to_whole(limit * segment.period.days / DAYS_OF_LIMITS)


def _limit(segment: Segment) -> Decimal:
    return _prorated(segment.pricing.contract.social_limit, segment)


def _allowance(segment: Segment, used: Volumes, zone: Zone) -> Decimal:
    """Return a zone's part of the ΚΟΤ limit, which both zones draw on."""
    total, limit = used.of(None), _limit(segment)
    if total <= limit:
        return used.of(zone) + limit - total
    reduced = min(used.reduced, to_whole(limit * used.reduced / total))
    return reduced if zone is Zone.REDUCED else limit - reduced


def _free_up_to(charge: EnergyCharge, allowance: Decimal) -> EnergyCharge:
    passed = sum(limit <= allowance for limit in charge.limits)
    return EnergyCharge(
        charge.key,
        charge.zone,
        (ZERO, *charge.rates[passed:]),
        (allowance, *charge.limits[passed:]),
    )


def _add_doubts(charges: Charges, segment: Segment) -> None:
    contract, catalogue, day = (segment.pricing.contract, segment.pricing.catalogue, segment.day)
    if not (segment.transmission.covers(day) and segment.distribution.covers(day)):
        charges.notes.append(estimate("grid_rates_unknown"))
    if contract.hourly_meter and not (
        catalogue.hourly_transmission.on(day) and catalogue.hourly_distribution.on(day)
    ):
        charges.notes.append(estimate("hourly_table_unknown"))
    if contract.social_tariff != "none" and not (segment.social and segment.social.confirmed):
        charges.notes.append(estimate("social_unknown"))
