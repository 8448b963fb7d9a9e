"""Any bytes give an instance or a clear error."""

import gzip
import random
import re

import pytest

from gscp_tui import InputError, load
from gscp_tui.formats import native
from gscp_tui.formats.writing import dumps
from gscp_tui.model.text import printable
from tests.formats.sheets import PEOPLE, TEAMS, content, ods, write, xlsx
from tests.formats.test_native import TEXT
from tests.formats.test_native_rules import TEXT as RULES
from tests.formats.test_set_cover import PACE, RAIL, SCP, STEINER
from tests.formats.test_tables import JOBS, LEVELS, PEOPLE_LAYOUTS, PER_GROUP, STAFF, TEAM_LAYOUTS

SIGNS = [*'{}[]",:;\t\n\r -.0|\\\0\x1b\ufeff€²٣', "\n\n", ",,", "\xa0", "()"]
WORDS = 'null true NaN -1 1e999 1,200 1.5 9999999999999999999999 [] {} "" x n/a p c'
HEADINGS = ["Name", "Cost", "Skills", "Group", "Pin", "Dock", "Level", "ID"]
PIECES = [piece.encode() for piece in SIGNS + WORDS.split() + HEADINGS] + [b"\xff", b"\xff\xfe", b"\x81"]


def mutated(data, rng):
    data = data if isinstance(data, bytes) else data.encode()
    parts = re.findall(rb"\w+|\W", data)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        k = rng.randrange(len(parts) + 1)
        match rng.randrange(6):
            case 0:
                parts[k : k + 1] = [rng.choice(PIECES)]
            case 1:
                parts[k:k] = [rng.choice(PIECES)]
            case 2:
                del parts[k : k + rng.choice([1, 1, 5])]
            case 3:
                parts[k:k] = parts[rng.randrange(k + 1) :][: rng.randint(1, 12)]
            case 4:
                parts[k : k + 1] = [rng.choice(parts or PIECES)]
            case 5:
                parts[k:] = rng.choice([[], [rng.randbytes(3), *parts[k:]]])
    return b"".join(parts)


def loads(*paths, **options):
    """Whether the files give an instance, which must then survive being saved."""
    try:
        instance = load(*paths, **options)
    except InputError as error:
        assert error.file and error.cause and printable(str(error)) == str(error)
        return False
    assert content(native.parse(dumps(instance).encode(), "again"))[:2] == content(instance)[:2]
    return True


@pytest.mark.parametrize(
    "text", [TEXT, RULES, SCP, RAIL, STEINER, PACE, gzip.compress(SCP.encode(), mtime=0)], ids=range(7)
)
def test_damaged_text_files(tmp_path, text):
    rng = random.Random(1)
    outcomes = [loads(write(tmp_path, "file", mutated(text, rng))) for _ in range(400)]
    assert 0 < sum(outcomes) < len(outcomes)


def test_damaged_tables(tmp_path):
    rng, outcomes = random.Random(2), []
    pins = "Name,Skills,Pin,Not for,Group,Cost\nZoë,Crane,Dock,Yard,Dock,1\nZoë,Crane,,,Yard,2\n"
    people = [*PEOPLE_LAYOUTS.values(), *[LEVELS, PER_GROUP.format("Dock", "Yard"), pins, PEOPLE] * 4]
    for _ in range(900):
        files = [rng.choice(people), rng.choice([TEAMS, *TEAM_LAYOUTS.values()])]
        k = rng.random() < 0.3
        files[k] = mutated(files[k], rng)
        options = rng.choice(
            [{}, {"min_level": 2, "empty_cost": 1}, {"same_name": "separate"}, {"header_row": 0}]
        )
        outcomes.append(
            loads(write(tmp_path, "a.csv", files[0]), write(tmp_path, "b.csv", files[1]), **options)
        )
    assert 100 < sum(outcomes) < 800


def test_random_bytes(tmp_path):
    rng = random.Random(3)
    assert not any(loads(write(tmp_path, "noise", rng.randbytes(rng.randrange(300)))) for _ in range(300))


@pytest.mark.parametrize("pack", [xlsx, ods])
def test_damaged_workbooks(tmp_path, pack):
    rng, data = random.Random(4), pack({"Staff": STAFF, "Teams": JOBS})
    assert not all([loads(write(tmp_path, "book", mutated(data, rng))) for _ in range(15)])  # noqa: C419
