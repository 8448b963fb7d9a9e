"""Stand-ins for a compile, which no test can afford."""

import os
from contextlib import contextmanager

from gscp_tui.solvers.compiling.locks import compile_lock
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings


class Pending:
    """A ``Compilation`` that ends when the test says so."""

    share, done = 0.5, False

    def __init__(self, variant):
        self.variant = variant

    def is_done(self):
        return self.done


def cold_search(instance, start=None, **given):
    settings = Settings("auto", {"jobs": 1} | given)
    return Search(instance, settings, start, Pending(settings.variant(instance)))


@contextmanager
def being_compiled(variant, percent=40):
    """As if by another process."""
    with compile_lock(variant).held() as lock:
        os.pwrite(lock, b"%02d" % percent, 0)
        yield
