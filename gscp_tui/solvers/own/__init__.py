"""The door for a user's own algorithm: a generator function that yields genes.

``naming``, ``signature`` and ``algorithm`` find and describe one, and load no numba. ``solver`` drives it,
and ``problem`` is what it is given.
"""
