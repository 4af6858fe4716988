"""What Home Assistant tells every layer above: the time and the language."""
