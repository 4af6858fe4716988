"""Which flow fixes each kind of repair."""

from .dashboard_repairs import AddToDashboardRepair, DashboardRepair
from .meter_repairs import DoubtRepair, ReadingRepair, SensorQuestionRepair
from .repairs import (
    BankRepair,
    ContractBeforeRepair,
    ContractRepair,
    ContractStartRepair,
    DevelopmentRateRepair,
    MonthPricesRepair,
    SchemeRepair,
    SupplyRepair,
    UnknownProductRepair,
)

REPAIR_FLOWS: dict[str, type[SupplyRepair]] = {
    "add_to_dashboard": AddToDashboardRepair,
    "bank_unknown": BankRepair,
    "contract_before": ContractBeforeRepair,
    "contract_ended": ContractRepair,
    "contract_ending": ContractRepair,
    "contract_start_needed": ContractStartRepair,
    "development_rate": DevelopmentRateRepair,
    "energy_dashboard": DashboardRepair,
    "export_meter_missing": SchemeRepair,
    "meter_doubt": DoubtRepair,
    "missing_night_price": MonthPricesRepair,
    "missing_prices": MonthPricesRepair,
    "price_needed": MonthPricesRepair,
    "reading_due": ReadingRepair,
    "sensor_phases": SensorQuestionRepair,
    "sensor_reversed": SensorQuestionRepair,
    "solar_scheme": SchemeRepair,
    "unknown_product": UnknownProductRepair,
}
