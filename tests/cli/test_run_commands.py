import json
import subprocess
import sys

import pytest

import gscp_tui
from gscp_tui.cli.main import main
from gscp_tui.runs.store.index import find_run
from tests.runs.live import kill, roomy, solving, stop_everything


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gscp_tui.save(roomy(), "roomy.json")

    def run(line, code=0):
        assert main(line.split()) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in line else printed.out if code == 0 else printed.err

    yield run
    stop_everything()


def test_a_detached_run_is_killed_resumed_paused_and_stopped(command):
    line = [
        sys.executable,
        "-m",
        "gscp_tui",
        "solve",
        "roomy.json",
        "--solver=ga",
        "--time-limit=900",
        "--detach",
    ]
    run = find_run(subprocess.run(line, capture_output=True, text=True, check=True).stdout.removesuffix("\n"))
    solving(run)
    reported = command(f"show {run.id} --json")
    assert (reported["state"], reported["status"], reported["run"]) == ("running", "feasible", run.id)
    assert "already running" in command(f"resume {run.id}", 2)
    assert "stop it first" in command(f"delete {run.id} --yes", 2)

    kill(run)
    assert [(each["run"], each["state"]) for each in command("runs --json")] == [(run.id, "interrupted")]
    assert command(f"show {run.id} --json")["cost"] <= reported["cost"]
    assert f"gscp-tui resume {run.id}" in command("show last")

    assert command(f"resume {run.id} --paused") == f"{run.id}\n"
    generations = command("show last --wait --json")["generations"]
    command("pause last --steps 3")
    assert command("show last --json")["generations"] == generations + 3
    command("resume last")
    command("stop last")
    assert command("show last --json")["state"] == "stopped"
    command("stop last")
    assert "Resumed" in command("show last --log")


def test_queueing_skips_a_bad_file_and_says_so(command, tmp_path):
    (tmp_path / "bad.json").write_text("{")
    assert "bad.json" in command("queue . --solver ga --generations 200 --cores 2", 2)
    assert command("show last --wait --json")["generations"] == 200
    assert command("queue") == "0 runs waiting; the budget is 2 cores\n"
    assert "name an instance" in command("queue --seeds 3", 2)


def test_history_and_delete(command, tmp_path):
    assert command("runs --json") == []
    ids = [command(f"solve roomy.json --solver ga --generations {n} --json")["run"] for n in (150, 250)]
    assert len(command("history last").splitlines()) == 251
    command(f"history {ids[0]} {ids[1]} -o both.csv")
    rows = (tmp_path / "both.csv").read_text().splitlines()
    assert [row.split(",")[0] for row in rows] == ["run"] + [ids[0]] * 150 + [ids[1]] * 250

    assert "--more" in command("resume last", 2)
    assert "--yes" in command("delete last", 2)
    assert "there is no run" in command(f"delete {ids[0]} nonsense --yes", 2)
    command("delete last --yes")
    assert [each["run"] for each in command("runs --json")] == ids[:1]


def test_names_cannot_drive_the_terminal(command, tmp_path):
    named = json.loads((tmp_path / "roomy.json").read_text()) | {"name": "a\x1b[2Jb[/x]"}
    (tmp_path / "c\x1b[2Jd.json").write_text(json.dumps(named))
    command("solve c\x1b[2Jd.json --solver ga --generations 200")
    for printed, name in ((command("runs"), "[2Jd"), (command("show last --log"), "b[/x]")):
        assert name in printed and "\x1b" not in printed
