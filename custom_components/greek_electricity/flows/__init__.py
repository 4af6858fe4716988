"""The fields of each form, and the checks on what comes back."""
