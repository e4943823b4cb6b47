"""Events with no value: counting them in cells or areas, and testing the counts."""
