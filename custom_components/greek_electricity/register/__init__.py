"""Read the regulator's price register, as a person copies it, into catalogue products."""
