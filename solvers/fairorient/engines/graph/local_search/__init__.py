"""Upper bounds: a construction, a weighted walk, and donating what is still envied."""
