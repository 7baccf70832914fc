"""Rules that decide goods under EF without a search."""
