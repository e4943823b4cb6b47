"""Networks of streets or rivers, points on them, and distances along them."""
