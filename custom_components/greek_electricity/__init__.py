"""Greek electricity prices and bills."""
