"""How hot spots change over time."""
