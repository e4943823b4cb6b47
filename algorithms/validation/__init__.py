"""Folds for cross-validation that allow for where the sites lie."""
