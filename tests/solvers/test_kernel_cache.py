import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import gscp_tui
from gscp_tui.solvers.compiling.cache import fingerprint

PROGRAM = """
import numpy as np
from gscp_tui.solvers.caller import scaled
print(scaled(np.arange(4)), sum(scaled.stats.cache_hits.values()))
"""
CALLER = """
from gscp_tui.solvers.callee import (
    times,
)
from gscp_tui.solvers.kernels.jit import count_bits, kernel, now

@kernel
def scaled(values):
    return times(count_bits(values[3])) + (now() < 0)
"""
CALLEE = """
from gscp_tui.solvers.kernels.jit import inner
FACTOR = {}

@inner
def times(value):
    return FACTOR * value
"""


@pytest.mark.parametrize(
    "statement",
    [
        "from pack.deep.leaf import (\n    X,\n)",
        "from pack.deep import other, leaf",
        "import os, pack.deep.leaf as leaf",
        "from .deep.leaf import X",
        "from . import middle",
        "def late():\n    try:\n        pass\n    except OSError:\n        from pack.deep.leaf import X",
    ],
)
def test_the_key_follows_every_form_of_import(tmp_path, statement):
    keys = []
    for number, (leaf, unrelated) in enumerate([(1, 1), (1, 2), (2, 1)]):
        pack = tmp_path / str(number) / "pack"
        (pack / "deep").mkdir(parents=True)
        (pack / "top.py").write_text(statement)
        (pack / "middle.py").write_text("import pack.top\nfrom pack.deep.leaf import *")
        (pack / "deep/leaf.py").write_text(f"X = {leaf}")
        (pack / "unrelated.py").write_text(f"X = {unrelated}")
        keys.append(fingerprint("pack.top", pack.parent))
    assert keys[0] == keys[1] != keys[2]


class Install:
    """A copy of the package with one small kernel more, and a cache of its own."""

    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        shutil.copytree(Path(gscp_tui.__file__).parent, folder / "gscp_tui")
        (folder / "gscp_tui/solvers/caller.py").write_text(CALLER)
        self.set_factor(10)

    def set_factor(self, factor):
        (self.folder / "gscp_tui/solvers/callee.py").write_text(CALLEE.format(factor))

    def run(self, before=""):
        """The kernel's answer, and whether it came from the cache."""
        env = os.environ | {"NUMBA_CACHE_DIR": str(self.cache), "PYTHONPATH": str(self.folder)}
        command = [sys.executable, "-B", "-c", before + PROGRAM]
        done = subprocess.run(command, env=env, cwd=self.folder, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        answer, hits = done.stdout.split()
        return int(answer), hits != "0"

    def entries(self):
        return list(self.cache.rglob("scaled*.nbc"))


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_a_changed_callee_is_compiled_anew_and_old_entries_go(install):
    assert [install.run(), install.run()] == [(20, False), (20, True)]
    unused, used = (install.cache / "gscp-tui" / name for name in ("install-a", "install-b"))
    for folder in (unused, used):
        folder.mkdir()
    os.utime(unused, (0, time.time() - 40 * 86_400))
    install.set_factor(7)
    assert install.run() == (14, False)
    assert len(install.entries()) == 1
    assert (unused.exists(), used.exists()) == (False, True)


def test_a_damaged_entry_is_compiled_anew(install):
    install.run()
    (entry,) = install.entries()
    data = entry.read_bytes()
    for damaged in (b"", data[:2000] + bytes(500) + data[2500:]):
        entry.write_bytes(damaged)
        assert install.run() == (20, False)
    assert install.run() == (20, True)


def test_a_cache_that_cannot_be_saved_costs_no_answer(install):
    assert install.run("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))") == (
        20,
        False,
    )
    assert [path for path in install.cache.rglob("*") if path.is_file()] == []


@pytest.mark.parametrize(
    "loss",
    [
        "import sys; sys.modules['gscp_tui.solvers.compiling.numba_private'] = None",
        "del numba.core.compiler.CompileResult._reduce",
        "old = numba.njit\n"
        "numba.njit = lambda *f, **k: old(*f, **k, **({'gone': 1} if {'_nrt', 'nogil'} <= {*k} else {}))",
    ],
)
def test_without_numbas_private_names_kernels_compile_plainly(install, loss):
    patch = f"import numba, numba.core.compiler\n{loss}\n"
    assert install.run(patch) == (20, False)
    assert install.entries() == []
