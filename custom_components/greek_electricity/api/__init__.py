"""The actions and the card's commands."""
