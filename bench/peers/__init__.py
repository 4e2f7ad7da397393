"""The peers in Python, each run as a module."""
