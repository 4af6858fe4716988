"""The amounts printed on two real Γ1 and Γ1Ν bills, model-transcribed."""

from collections import namedtuple

RealBill = namedtuple("RealBill", "asked lines supply regulated")

REAL_BILLS = (
    RealBill(
        {"start": "2024-08-30", "end": "2024-09-29", "kwh": 197, "power_kva": 8},
        {
            "standing_charge": 5.17,
            "energy": 31.46,
            "subsidy": -2.79,
            "transmission": 1.66,
            "distribution": 4.74,
            "public_service": 1.36,
            "renewables_levy": 3.35,
            "excise": 0.43,
            "special_fee": 0.21,
            "vat": 2.73,
            "broadcast_fee": 3.06,
        },
        supply=33.84,
        regulated=11.11,
    ),
    RealBill(
        {
            "start": "2025-10-31",
            "end": "2025-11-27",
            "kwh": 180,
            "power_kva": 8,
            "reduced_kwh": 105,
            "dual_zone": True,
            "pays_on_time": False,
            "online_account": False,
        },
        {
            "standing_charge": 4.67,
            "energy": 27.62,
            "energy_reduced": 14.68,
            "transmission": 2.85,
            "distribution": 4.78,
            "public_service": 1.96,
            "renewables_levy": 4.85,
            "excise": 0.63,
            "special_fee": 0.29,
            "vat": 3.72,
            "broadcast_fee": 2.76,
        },
        supply=46.97,
        regulated=14.44,
    ),
)
