"""The pricing problem: one group's cheapest team at given prices. ``interface.py`` is the way in."""
