"""Text in a code page is read, and its words are shown."""

import pytest

from gscp_tui import load
from gscp_tui.formats.decoding import to_utf8
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read, save_recipe
from tests.formats.languages import LANGUAGES, roster
from tests.formats.sheets import write
from tests.formats.told import told


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_roster_is_read_in_its_code_page(language):
    page, named = LANGUAGES[language][0], "cp1257" if language == "Lithuanian" else None
    for text in (roster(language, 60, seed) for seed in (0, 1)):
        assert to_utf8(text.encode(page), named)[0].decode() == text.replace("\r", "")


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


def test_ascii_counts_as_utf8():
    assert to_utf8(b"Name,Skills\r\nAl,weld\r\n") == (b"Name,Skills\nAl,weld\n", "UTF-8")


def test_the_words_are_shown_and_a_named_code_page_spares_unicode(tmp_path):
    text, recipe = "Name,Skills\nTom Muñoz,weld\nAna Sánchez,grúa\n", tmp_path / "week.toml"
    people = write(tmp_path, "people.csv", text.encode("cp1252"))
    teams = write(tmp_path, "teams.csv", "Team,Needs\nDock,grúa\n")
    assert "'Muńoz'" in " ".join(read(people, ReadOptions(groups=teams, encoding="cp1250")).account)
    options = ReadOptions(groups=teams, encoding="cp1252")
    save_recipe(recipe, people, options, read(people, options).roster)
    for data in text.encode("cp1252"), text.encode():
        found = load(write(tmp_path, "next.csv", data), teams, recipe=recipe)
        assert told(found) == "Tom Muñoz: weld | Ana Sánchez: grúa => Dock: grúa"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-32"])
def test_the_first_foreign_word_may_come_late_in_a_long_file(encoding):
    text = "Al,weld\n" * 30_000 + "Иван Смирнов,сварка\n" * 9000
    assert to_utf8(text.encode(encoding))[0].decode() == text
