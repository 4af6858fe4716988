"""Meters' rows turned into hourly kWh. No I/O, no clock."""
