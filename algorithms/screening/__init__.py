"""Which of many fields, bands or groups has a spatial pattern."""
