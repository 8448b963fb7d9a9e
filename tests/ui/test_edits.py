"""Each edit of the arrays must give what the same edit of the file's text gives."""

import random

import numpy as np
import pytest

from gscp_tui import from_dict, to_dict
from gscp_tui.errors import InputError
from gscp_tui.model import reshaping
from gscp_tui.runs.store.content import content_digest
from gscp_tui.ui.instance.matrices import CostMatrix, NeedMatrix, SkillMatrix
from tests.rules_oracle import ruled_instance
from tests.ui.dashboard import SITES


def spelt_out(instance):
    """Its document, with skills and costs as objects."""
    document = to_dict(instance)
    for j, resource in enumerate(document["resources"]):
        costs = zip(instance.groups, instance.costs.spread(j, instance.m).tolist(), strict=True)
        resource["cost"] = {group: cost for group, cost in costs if cost < np.inf}
        resource.pop("forbid", None)
        if isinstance(resource["skills"], list):
            resource["skills"] = dict.fromkeys(resource["skills"], 1)
    return document


def skill_of(need):
    return need if isinstance(need, str) else need["skill"]


def assert_says(instance, document):
    assert content_digest(instance) == content_digest(from_dict(document))
    assert content_digest(from_dict(to_dict(instance))) == content_digest(instance)
    assert (instance.has.items.dtype, instance.needs.items.dtype, instance.pins.dtype) == (np.int32,) * 3
    assert (instance.costs.groups.dtype, instance.costs.start.dtype) == (np.int32, np.int64)


def draws(count=120):
    for seed in range(count):
        instance, rng = ruled_instance(seed, least=0.7), random.Random(seed)
        yield (
            instance,
            spelt_out(instance),
            *map(rng.randrange, (instance.n, instance.m, len(instance.skills))),
        )


def test_typed_cells():
    for instance, document, j, i, s in draws():
        resource, group, skill = document["resources"][j], document["groups"][i], instance.skills[s]
        for level in ("2.5", "", "1"):
            instance, resource["skills"][skill] = SkillMatrix(instance).edited(j, s, level), float(level or 0)
            assert_says(instance, document)
        others = [need for need in group["needs"] if skill_of(need) != skill]
        for text, needs in [
            ("2 1@3", [{"skill": skill, "count": 2}, {"skill": skill, "level": 3}]),
            ("0", []),
        ]:
            instance, group["needs"] = NeedMatrix(instance).edited(i, s, text), others + needs
            assert_says(instance, document)
        instance, resource["cost"][group["name"]] = CostMatrix(instance).edited(j, i + 1, "0.1"), 0.1
        assert_says(instance, document)
        instance, resource["cost"] = (
            CostMatrix(instance).edited(j, 0, "7"),
            dict.fromkeys(resource["cost"], 7),
        )
        assert_says(instance, document)


def test_typing_what_a_cell_holds_changes_nothing_that_it_shows():
    for instance, *_ in draws(25):
        for matrix in (kind(instance) for kind in (SkillMatrix, NeedMatrix, CostMatrix)):
            columns = range(len(matrix.titles))
            for column in columns[len(matrix.BEFORE) :]:
                again = type(matrix)(matrix.edited(0, column, matrix.text(0, column)))
                assert all(
                    again.cells(k, columns) == matrix.cells(k, columns) for k in range(len(matrix.names))
                )
                assert len(matrix.values(column)) == len(matrix.names)


def test_removing():
    for instance, document, j, i, s in draws():
        name = document["resources"].pop(j)["name"]
        for key in {"apart", "together"} & document.keys():
            document[key] = [[each for each in names if each != name] for names in document[key]]
        assert_says(instance := reshaping.removed(instance, "resource", j), document)
        name = document["groups"].pop(i)["name"]
        for resource in document["resources"]:
            resource["cost"].pop(name, None)
            resource["skills"].pop(instance.skills[s], None)
            if resource.get("pin") == name:
                del resource["pin"]
        for group in document["groups"]:
            group["needs"] = [need for need in group["needs"] if skill_of(need) != instance.skills[s]]
        assert_says(reshaping.removed(reshaping.removed(instance, "group", i), "skill", s), document)


def test_adding_and_removing_again_leaves_the_instance_as_it_was():
    for instance, document, *_ in draws():
        larger = instance
        for kind in ("group", "resource", "skill"):
            larger = reshaping.added(larger, kind, "new")
        assert spelt_out(larger)["resources"][-1] == {
            "name": "new",
            "skills": {},
            "cost": dict.fromkeys(larger.groups, 1),
        }
        for kind in ("skill", "group", "resource"):
            larger = reshaping.removed(larger, kind, len(reshaping.names_of(larger, kind)) - 1)
        assert_says(larger, document)


@pytest.mark.parametrize(
    ("kind", "row", "title", "text", "why"),
    [
        (SkillMatrix, 0, "welding", "-1", "level: expected a number"),
        (SkillMatrix, 0, "welding", "nan", "level: expected a number"),
        (SkillMatrix, 0, "max_groups", "0", "from 1"),
        (SkillMatrix, 1, "pin", "Yard", "forbidden"),
        (SkillMatrix, 0, "apart", "Borris", "did you mean 'Boris'"),
        (SkillMatrix, 0, "together", "Ana", "others only"),
        (NeedMatrix, 0, "crane", "1.5", "count: expected a whole"),
        (NeedMatrix, 0, "crane", "1@2 2@2", "each level once"),
        (NeedMatrix, 0, "min_size", "9", "above its max_size"),
        (CostMatrix, 0, "Dock", "1,5", "cost: expected a number"),
        (CostMatrix, 0, "Dock", "1e13", "cost: expected a number"),
    ],
)
def test_bad_values_are_refused_with_the_cause(kind, row, title, text, why):
    matrix = kind(from_dict(SITES))
    with pytest.raises(InputError, match=why):
        matrix.edited(row, matrix.titles.index(title), text)


def test_names_stay_distinct_and_one_of_each_kind_stays():
    with pytest.raises(InputError, match="'Boris' already"):
        reshaping.renamed(from_dict(SITES), "resource", 0, " Boris")
    with pytest.raises(InputError, match="only group"):
        reshaping.removed(reshaping.blank("x"), "group", 0)
