"""The default number of cores, on a made-up machine that has 64."""

import os

import pytest

from gscp_tui.solvers.catalog import default_jobs, usable_cores


@pytest.fixture(autouse=True)
def large_machine(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        monkeypatch.delenv(name, raising=False)


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("5:memory:/x\n4:cpu,cpuacct:/a/b\n0::/y", version_1("cpu,cpuacct/a/b", 250_000), 3),
        ("4:cpuacct,cpu:/a/b", version_1("cpu/a", 600_000) | version_1("cpu/a/b", -1), 6),
        ("4:cpu:/docker/outside", version_1("cpu", 200_000), 2),
        ("4:cpu:/a\n3:cpuset:/b", version_1("cpu/b", 100_000), 64),
        ("0::/a/b", {"a/cpu.max": "500000 100000", "a/b/cpu.max": "max 100000"}, 5),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("", {}, 64),
    ],
)
def test_the_quota_of_any_control_group_above_the_process_counts(tmp_path, groups, files, cores):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()} | {"proc/self/cgroup": groups}
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert usable_cores(tmp_path) == cores


@pytest.mark.parametrize("name", ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"])
def test_a_slurm_job_keeps_to_its_cores(tmp_path, monkeypatch, name):
    for given, cores in {"": 64, "0": 64, "many": 64, "128": 64, "6": 6, "2": 2}.items():
        monkeypatch.setenv(name, given)
        assert usable_cores(tmp_path) == cores
    assert default_jobs() == 1
