import json

import pytest

from tests.cli.running import called

INSTANCE = {
    "format": "gscp/1",
    "resources": [
        {"name": "Ana", "skills": ["de"], "cost": 0.1},
        {"name": "Boris", "skills": ["de", "fr"], "cost": [0.2, None]},
        {"name": "Chen", "skills": ["zh"], "cost": 10**9, "pin": "Opera"},
    ],
    "groups": [{"name": "Museum", "needs": ["fr"]}, {"name": "Opera", "needs": ["de", "zh"]}],
}
COST = 1_000_000_000.3
GOOD = {
    "status": "optimal",
    "cost": COST,
    "bound": COST,
    "assignment": {"Museum": ["Boris"], "Opera": ["Ana", "Chen"]},
}
PARTIAL = {"status": "unknown", "cost": None, "assignment": {"Opera": ["Ana", "Chen"]}}


@pytest.fixture
def check(capsys, tmp_path):
    def checked(result, encoding="utf-8"):
        (tmp_path / "instance.json").write_text(json.dumps(INSTANCE))
        text = result if isinstance(result, str) else json.dumps(result)
        (tmp_path / "result.json").write_text(text, encoding=encoding)
        return called(capsys, "check", tmp_path / "instance.json", tmp_path / "result.json")

    return checked


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_right_result_is_valid(check, encoding):
    assert check(GOOD, encoding) == (0, f"valid: a cover of cost {COST}\n", "")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": COST - 1}, "the assignment costs"),
        ({"bound": COST + 1}, "above the cost"),
        ({"bound": 5}, "the bound differs"),
        ({"assignment": None}, "there is no assignment"),
        ({"assignment": {"Opera": ["Ana", "Chen"]}}, "'Museum' lacks 'fr'"),
        ({"assignment": {"Museum": ["Boris"], "Opera": ["Ana"]}}, "'Chen' is pinned"),
        ({"assignment": {"Opera": ["Boris", "Chen"]}}, "'Boris' may not go to 'Opera'"),
        ({"assignment": {"Museum": ["Boris", "Ana"], "Opera": ["Ana", "Chen"]}}, "used twice"),
        ({"assignment": {"Museum": ["Zoe"]}}, "no resource 'Zoe'"),
        ({"status": "infeasible"}, "the assignment is a cover"),
        ({"uncovered": {"Museum": ["fr"]}}, "does not lack"),
        (PARTIAL, "'Museum' lacks 'fr'"),
    ],
)
def test_a_wrong_result_exits_1_and_says_why(check, change, message):
    code, out, _ = check(GOOD | change)
    assert code == 1
    assert out.startswith("invalid: ") and message in out


def test_a_result_without_a_cover_never_exits_0(check):
    assert check(PARTIAL | {"uncovered": {"Museum": ["fr"]}}).code == 4
    assert check({"status": "infeasible", "assignment": None}).code == 3


@pytest.mark.parametrize(
    ("result", "message"),
    [
        ('{"assignment": ', "line 1, column 16: not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("[]", "expected an object"),
        ('{"assignment": {"Opera": [], "Opera": []}}', "appears twice"),
        (GOOD | {"assignment": {"Museum": "Boris"}}, "assignment: expected a list of names"),
        (GOOD | {"cost": float("nan")}, "cost: expected a number"),
        (GOOD | {"status": ["optimal"]}, "status: expected one of"),
    ],
    ids=range(7),
)
def test_a_malformed_result_is_bad_input(check, result, message):
    code, _, err = check(result)
    assert code == 2
    assert "result.json: " in err and message in err
