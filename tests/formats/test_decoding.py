"""Text in a code page is read right, or a question shows how each would spell it."""

import pytest

from gscp_tui import load
from gscp_tui.errors import Question
from gscp_tui.formats.decoding import to_utf8
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read, save_recipe
from tests.formats.languages import LANGUAGES, roster
from tests.formats.sheets import asked, write
from tests.formats.told import told

DOUBTFUL = "Name,Skills,Cost\nTom Muñoz,weld,\nAna Sánchez,grúa,4\n"


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_short_roster_is_right_or_the_right_spelling_is_offered(language):
    at_once = 0
    for seed in range(20):
        text = roster(language, 12, seed)
        data = text.encode(LANGUAGES[language][0])
        found, encoding = to_utf8(data)
        if encoding.doubt:
            assert text in [data.decode(each.values[0]) for each in Question(encoding.doubt).answers]
        else:
            assert found.decode() == text.replace("\r", "")
            at_once += 1
    assert at_once >= 15


@pytest.mark.parametrize(
    ("encoding", "names", "skills"),
    [
        ("gbk", ("张伟", "李娜"), ("焊接", "起重")),
        ("shift_jis", ("田中", "佐藤"), ("溶接", "クレーン")),
        ("big5", ("陳大文", "李小龍"), ("焊接", "電工")),
        ("euc_kr", ("김철수", "이영희"), ("용접", "크레인")),
        ("cp1250", ("Łukasz", "Małgorzata"), ("spawanie", "dźwig")),
        ("cp1251", ("Иван", "Пётр"), ("сварка", "кран")),
        ("cp1252", ("Hélène", "Iñaki"), ("Schweißen", "grúa")),
        ("cp1254", ("Ayşe", "Çağrı"), ("kaynak", "vinç")),
    ],
)
@pytest.mark.parametrize("teams_are_utf8", [False, True])
def test_code_pages_are_told_apart(tmp_path, encoding, names, skills, teams_are_utf8):
    people = "Name,Skills\n" + "".join(f"{name},{skill}\n" for name, skill in zip(names, skills, strict=True))
    teams = f"Team,Needs\nDock,{skills[1]}\n".encode("utf-8" if teams_are_utf8 else encoding)
    instance = load(
        write(tmp_path, "people.csv", people.encode(encoding)), write(tmp_path, "teams.csv", teams)
    )
    assert told(instance) == f"{names[0]}: {skills[0]} | {names[1]}: {skills[1]} => Dock: {skills[1]}"


def test_the_question_comes_with_the_others_and_its_answer_spares_unicode(tmp_path):
    people, recipe = write(tmp_path, "people.csv", DOUBTFUL.encode("cp1252")), tmp_path / "week.toml"
    teams = write(tmp_path, "teams.csv", "Team,Needs\nDock,grúa\n")
    options = ReadOptions(groups=teams)
    spelling, cost = asked(people, options)
    assert "'Muñoz' with --encoding cp1252, or 'Muńoz' with --encoding cp1250" in str(spelling)
    options = options.answered(spelling.answers[0]).answered(cost.answers[0])
    save_recipe(recipe, people, options, read(people, options).roster)
    for data in DOUBTFUL.encode("cp1252"), DOUBTFUL.encode():
        found = load(write(tmp_path, "next.csv", data), teams, recipe=recipe)
        assert told(found) == "Tom Muñoz: weld $- | Ana Sánchez: grúa $4 => Dock: grúa"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "utf-16-le", "utf-32"])
def test_the_first_foreign_word_may_come_late_in_a_long_file(encoding):
    text = "Al,weld\n" * 30_000 + "Иван Смирнов,сварка\n" * 9000
    assert to_utf8(text.encode(encoding))[0].decode() == text
