"""A made-up household with made-up market prices, in a real Home Assistant."""
