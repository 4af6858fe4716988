"""Change a supply's contract, for the forms and the actions alike."""
