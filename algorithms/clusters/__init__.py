"""Clusters that can be handed over: touching marked sites, with their outlines, sizes and stability."""
