"""Puts the parts of an instance together."""

import numpy as np

from gscp_tui.errors import Question
from gscp_tui.formats.tables.build import rules
from gscp_tui.formats.tables.build.absences import Absences
from gscp_tui.formats.tables.build.costs import CostReader
from gscp_tui.formats.tables.build.holdings import Holdings
from gscp_tui.formats.tables.build.needs import Needs
from gscp_tui.formats.tables.build.placing import Match, placed
from gscp_tui.formats.tables.build.skills import Skills, find_lapses
from gscp_tui.formats.tables.build.times import Times
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.rules import Rules


def built(
    holdings: Holdings, needs: Needs, further: list[Table], matches: list[Match], times: Times
) -> Instance | None:
    """It has no name yet. None where a cell is at fault."""
    resources, groups = holdings.entries, needs.entries
    pairs = next((table for table in further if table.having("cost")), None)
    if not (pairs and pairs.having("group")):
        check_size(resources=len(resources.names), groups=len(groups.names))
    by_row = [match for match in matches if match.is_by_row(resources)]
    permits = [table for table in further if table.having("allow", "forbid")]
    reader = CostReader(resources, groups, pairs)
    by_pair = [match for match in matches if match not in by_row]
    costs, pins = placed(reader.costs(times.lasts), resources, groups, by_pair, permits)
    given = rules.group_rules(groups, needs)
    given |= rules.resource_rules(resources, len(groups.names), further, times)
    given |= {role: np.nan_to_num(values, posinf=0) for role, values in reader.pay.items()}
    given |= {"start": times.start, "end": times.end, "hours": times.hours}
    given |= {"away": Absences(resources, times).away(further), "dated": [times.calendar.is_dated]}
    skills = Skills(holdings, needs, find_lapses(holdings, groups, by_row))
    asked = (each for table in (resources.table, groups.table, *further) for each in table.questions.values())
    if not all(isinstance(each, Question) for each in asked):
        return None
    names = tuple(resources.names), tuple(groups.names), skills.names
    return Instance("", *names, skills.has, skills.needs, costs, pins, Rules(**given, **skills.rules))
