import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from gscp_tui import InputError, from_dict, load, solve, to_dict
from gscp_tui.formats import native
from gscp_tui.formats.native import costs
from gscp_tui.formats.writing import dumps
from gscp_tui.model.limits import LIMITS
from tests import documents
from tests.formats.sheets import write
from tests.formats.test_native import TEXT as FIRST_TEXT
from tests.rules_oracle import Judge, ruled_instance

FIXTURE = Path(__file__).parent / "fixtures" / "gscp-2.json"
TEXT = FIXTURE.read_text(encoding="utf-8")


def parsed(text):
    return native.parse(text.encode(), "again")


def test_version_2_opens():
    expected = json.loads(TEXT)
    zoe, ravi, _, omar, trainee = expected["resources"]
    del zoe["skills"]["aid"], ravi["cost"]["Yard"]
    omar["cost"] = {"Dock": 70, "Yard": 60}
    trainee |= {"skills": [], "cost": 1}
    assert to_dict(load(FIXTURE)) == expected
    result = solve(load(FIXTURE), "mip")
    assert (result.cost, result.skipped) == (821.5, ["Pier"])
    assert result.roles == {"Yard": {"Mei": "crane", "Omar": "weld"}}


@pytest.mark.parametrize("most_spread", [0, costs.MOST_SPREAD])
def test_a_document_means_what_the_rules_say(monkeypatch, most_spread):
    monkeypatch.setattr(costs, "MOST_SPREAD", most_spread)
    covered = 0
    for seed in range(most_spread, most_spread + 300):
        document = documents.document(seed)
        best, instance = documents.optimum(document), parsed(json.dumps(document))
        assert Judge(instance).best() == (None if best is None else (0, best)), seed
        assert documents.optimum(to_dict(instance)) == best, seed
        covered += best is not None
        if seed % 5 == 0:
            result = solve(instance, "mip")
            assert result.cost == best, seed
            assert best is None or documents.cover_cost(document, list(result.assignment.values())) == best
    assert 100 < covered < 270


def test_what_is_saved_loads_the_same():
    for seed in range(200):
        instance = ruled_instance(seed)
        again = parsed(text := dumps(instance))
        assert again.uses == instance.uses and Judge(again).best(True) == Judge(instance).best(True), seed
        assert json.loads(text) | {"format": "gscp/2"} == to_dict(instance)
        assert to_dict(again) == to_dict(from_dict(to_dict(instance))) == to_dict(instance), seed


@pytest.mark.parametrize(
    ("resource", "group", "version"),
    [
        ({"skills": {"a": 1, "b": 0}, "max_groups": 1}, {"needs": [{"skill": "a", "level": None}]}, "gscp/1"),
        (
            {"forbid": ["g"], "required": False},
            {"min_size": 0, "max_size": None, "skip_cost": None},
            "gscp/1",
        ),
        ({"cost": {"g": 1}}, {}, "gscp/2"),
        ({"skills": {"a": 2}}, {}, "gscp/2"),
        ({}, {"max_size": 0}, "gscp/2"),
    ],
)
def test_the_oldest_version_that_suffices_is_written(resource, group, version):
    instance = from_dict({"resources": [{"name": "r"} | resource], "groups": [{"name": "g"} | group]})
    assert json.loads(dumps(instance))["format"] == version


@pytest.mark.parametrize(("one_role", "count"), [(False, 2), (True, 4)])
def test_a_repeated_need_merges(one_role, count):
    needs = ["a", {"skill": "a", "count": 2.0}, {"skill": "a", "level": 0}, {"skill": "a", "level": 2}]
    instance = from_dict({"resources": [], "groups": [{"name": "g", "needs": needs, "one_role": one_role}]})
    assert to_dict(instance)["groups"][0]["needs"] == [{"skill": "a", "count": count}, needs[-1]]


def test_memory_and_the_limit_follow_the_pairs_that_are_allowed(monkeypatch):
    groups = [{"name": f"g{i}"} for i in range(1100)]
    few = [{"name": f"r{j}", "cost": {f"g{j}": 1}} for j in range(1000)]
    most = [{"name": f"r{j}", "forbid": [f"g{j}"]} for j in range(1000)]
    for resources in few, most:
        assert len(from_dict({"resources": resources, "groups": groups}).costs.items) == 2000
    monkeypatch.setitem(LIMITS, "pairs", 1000)
    assert from_dict({"resources": few, "groups": groups}).n == 1000
    with pytest.raises(InputError, match="1,099,000 pairs are past the limit"):
        from_dict({"resources": most, "groups": groups})


def test_objects_within_entries_do_not_count_as_entries(monkeypatch):
    monkeypatch.setitem(LIMITS, "resources", 5)
    assert parsed(TEXT + " " * 2**20).n == 5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        *(
            ('"weld": 3', f'"weld": {bad}', "resource 'Zoë', skill 'weld': the level must be a finite number")
            for bad in ("-1", "NaN", "Infinity", "true", "null", '"3"', "9" * 400)
        ),
        *(
            (
                '"count": 2',
                f'"count": {bad}',
                "group 'Dock', need 'weld': the count must be a whole number from 1",
            )
            for bad in ("0", "-1", "1.5", "NaN", "true", "null", '"2"', "1000001")
        ),
        ('"level": 3', '"level": -3', "need 'weld': the level must be"),
        ('"level": 3', '"levle": 3', "need 'weld': unknown key 'levle'; did you mean 'level'"),
        ('"skill": "weld", "level"', '"level"', "group 'Dock', need 2: the key 'skill' is missing"),
        ('"count": 2', '"count": 2, "count": 3', "'Dock': the key 'count' appears twice"),
        ('"crane": 2', '"crane": 2, "crane": 3', "'Mei': the key 'crane' appears twice"),
        ('{"crane": 2}', '{"": 2}', "resource 'Mei': a skill is empty"),
        ('{"crane": 2}', '"crane"', "skills must be a list, or an object of levels"),
        ('{"crane": 2}', '[{"skill": "crane", "level": 2}]', 'levels are "skills": {"welding": 3}'),
        ('"Dock": 90', '"Dock": false', "resource 'Ravi', group 'Dock': the cost must be"),
        ('"Dock": 90', '"Dok": 90', "resource 'Ravi': it has a cost for 'Dok', .*did you mean 'Dock'"),
        ('["Dock"]', '["dock"]', "resource 'Mei': forbid names 'dock', .*did you mean 'Dock'"),
        ('["Dock"]', '"Dock"', "forbid must be a list"),
        ('["Dock"]', "[[1]]", "a group's name must be text"),
        ('["Dock"]', '["Dock"], "pin": "Dock"', "resource 'Mei': it is pinned to 'Dock', but that pair is"),
        ('"required": true', '"pin": "Pier"', "resource 'Ravi': it is pinned to 'Pier', but that pair is"),
        ('"required": true', '"required": 1', "resource 'Ravi': required must be true or false, not 1"),
        ('"max_groups": 2', '"max_groups": 0', "resource 'Zoë': max_groups must be a whole number from 1"),
        ('"min_size": 2', '"min_size": -1', "group 'Dock': min_size must be a whole number from 0"),
        ('"min_size": 2', '"min_size": 5', "group 'Dock': its min_size of 5 is above its max_size of 4"),
        ('"min_size": 2', '"count": 2', "group 'Dock': unknown key 'count'; it belongs to a need"),
        ('"one_role": true', '"one_role": "yes"', "group 'Yard': one_role must be true or false"),
        ('["crane", "weld"]', '["a", {"skill": "a", "count": 1e6}]', "need 'a': the sum of its counts"),
        ("400", "1e13", "group 'Pier': skip_cost must be a finite number from 0 to the limit of 1e"),
        ('[["Zoë", "Omar"]]', '["Zoë", "Omar"]', "apart, list 1: expected a list of resources, not 'Zoë'"),
        ('[["Zoë", "Omar"]]', '[["Omar", "Omar"]]', "apart, list 1: it names 'Omar' twice"),
        ('[["Zoë", "Omar"]]', "null", "apart must be a list, not null"),
        ('"Mei", "Trainee"', '"Mei", "Trainees"', "together, list 1: .*did you mean 'Trainee'"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        load(write(tmp_path, "bad.json", TEXT.replace(old, new)))


@pytest.mark.parametrize(
    ("where", "key", "value"),
    [
        *(("resources", *each) for each in [("skills", {"a": 1}), ("cost", {"Dock": 1}), ("forbid", [])]),
        *(("resources", *each) for each in [("max_groups", 1), ("required", False)]),
        *(("groups", *each) for each in [("needs", [{"skill": "a"}]), ("min_size", 0), ("max_size", 9)]),
        *(("groups", *each) for each in [("one_role", False), ("skip_cost", 1)]),
        (None, "apart", []),
        (None, "together", []),
    ],
)
def test_version_1_refuses_what_is_new_by_naming_version_2(where, key, value):
    document = json.loads(FIRST_TEXT)
    (document[where][0] if where else document)[key] = value
    with pytest.raises(InputError, match='not part of gscp/1; write "format": "gscp/2"'):
        parsed(json.dumps(document))
    assert parsed(json.dumps(document | {"format": "gscp/2"})).n == 4


def test_a_dict_may_hold_pythons_and_numpys_own_types():
    document = {
        "resources": (
            {"name": np.str_("Ana"), "skills": {7: np.float32(2.1)}, "cost": np.array([1.5, None])},
            {"name": "Boris", "skills": {"b", "a"}, "cost": Decimal("0.1"), "required": np.True_},
        ),
        "groups": [{"name": "x", "needs": ({"skill": np.int64(7), "count": np.int8(2)},)}, {"name": "y"}],
        "apart": np.array([["Ana", "Boris"]]),
    }
    before = repr(document)
    assert json.loads(json.dumps(to_dict(from_dict(document)))) == {
        "format": "gscp/2",
        "name": "instance",
        "resources": [
            {"name": "Ana", "skills": {"7": 2.1}, "cost": [1.5, None]},
            {"name": "Boris", "skills": ["a", "b"], "cost": 0.1, "required": True},
        ],
        "groups": [{"name": "x", "needs": [{"skill": "7", "count": 2}]}, {"name": "y", "needs": []}],
        "apart": [["Ana", "Boris"]],
    }
    assert repr(document) == before
    with pytest.raises(TypeError, match="load"):
        from_dict("sites.json")


def test_any_value_anywhere_gives_an_instance_or_a_clear_error():
    def slots(value):
        for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
            yield value, key
            yield from slots(value[key])

    cycle = []
    cycle.append(cycle)
    odd = [None, True, -1, 2.5, 10**5000, np.nan, "", "Mei", b"x", [], [[]], {}, {None: 1}, 1j, cycle]
    odd += [np.array(3), np.zeros((2, 2)), Decimal("sNaN"), object(), {1: 1, "1": 1}]
    document, accepted = json.loads(TEXT), 0
    for holder, key in list(slots(document)):
        right = holder[key]
        for holder[key] in odd:
            try:
                instance = from_dict(document)
            except InputError as error:
                assert error.cause
            else:
                accepted += 1
                assert to_dict(parsed(dumps(instance))) == to_dict(instance)
        holder[key] = right
    assert accepted > 50 and document == json.loads(TEXT)
