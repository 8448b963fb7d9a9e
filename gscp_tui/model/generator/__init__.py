"""Seeded random instances. ``generate.py`` is the way in."""
