"""The ways in: command line, HTTP, Python client and pages."""
