"""The forms: their fields, their steps, and what is done with what comes back."""
