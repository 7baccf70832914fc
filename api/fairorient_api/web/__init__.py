"""The HTTP API, its pages, and Flower."""
