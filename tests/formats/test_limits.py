import gzip
import io
import json

import pytest
from openpyxl import Workbook

from gscp_tui import InputError, load
from gscp_tui.formats import source
from gscp_tui.formats.tables import workbook
from gscp_tui.model.limits import LIMITS
from tests.formats.sheets import PEOPLE, TEAMS, ods, write, xlsx
from tests.formats.test_native import FIXTURE


def test_size_counts_after_unpacking(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 10**6)
    monkeypatch.setattr(workbook, "MAX_BYTES", 10**6)
    spaces = b" " * (10**6 + 1)
    for data in spaces, gzip.compress(spaces), xlsx({"Big": [[f"{k}" + "a" * 30_000] for k in range(40)]}):
        with pytest.raises(InputError, match="size limit of 1 MB"):
            load(write(tmp_path, "big", data))


@pytest.mark.parametrize("what", ["resources", "groups", "skills", "pairs"])
def test_each_count_has_a_limit(tmp_path, monkeypatch, what):
    monkeypatch.setitem(LIMITS, what, 1)
    for paths in [FIXTURE], [write(tmp_path, "people.csv", PEOPLE), write(tmp_path, "teams.csv", TEAMS)]:
        with pytest.raises(InputError, match=f"{what} are past the limit of 1"):
            load(*paths)


def test_a_tiny_workbook_that_spans_billions_of_cells_is_refused(tmp_path):
    book, data = Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "Name", "stray"
    book.save(data)
    with pytest.raises(InputError, match="too many cells"):
        load(write(tmp_path, "far.xlsx", data.getvalue()))
    with pytest.raises(InputError, match="too many cells"):
        load(write(tmp_path, "far.ods", ods({"Far": [[1]]}, repeats=9000)))


def test_too_many_pairs_are_refused_before_parsing_unless_some_may_be_forbidden(tmp_path, monkeypatch):
    def file(cost, end):
        resources = [{"name": f"r{j}", "skills": ["a"], "cost": cost} for j in range(2)]
        groups = [{"name": f"g{i}", "needs": ["a"]} for i in range(2)]
        text = json.dumps({"format": "gscp/1", "resources": resources, "groups": groups})
        return write(tmp_path, "wide.json", text + " " * 2**20 + end)

    monkeypatch.setitem(LIMITS, "pairs", 3)
    with pytest.raises(InputError, match="4 pairs are past the limit of 3"):
        load(file(1, end="not JSON"))
    assert load(file([1, None], end="")).n == 2
