"""Proves that an instance has no cover, and says why. ``reasons.py`` is the way in."""
