"""Has Home Assistant's Marketplace install this repository from a stand-in for GitHub."""
