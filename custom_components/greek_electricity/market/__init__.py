"""Day-ahead market prices: their sources, the schedule and the series."""
