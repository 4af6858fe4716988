"""Results as entities, actions and the card show them."""
