"""Dated tariff figures and their loader."""
