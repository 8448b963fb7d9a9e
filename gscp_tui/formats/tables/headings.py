"""The words that people put at the top of a column, in a few languages."""

import re
from collections.abc import Container

from gscp_tui.formats.tables.cells import clean, is_grade, key


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


NAME = _vocabulary("name names full_name nom nombre nome naam namn nazwa имя фио название наименование")
NAME_PART = _vocabulary(
    "first_name last_name firstname lastname given_name family_name surname forename vorname nachname "
    "prénom apellido apellidos cognome imię nazwisko фамилия"
)
RESOURCE = _vocabulary(
    "resource resources person persons people employee employees staff worker workers member members "
    "team_member team_members crew_member candidate candidates volunteer volunteers interpreter interpreters "
    "expert experts consultant engineer nurse agent student machine machines equipment who roster login user "
    "username mitarbeiter personal personen employé personnel empleado persona pracownik сотрудник "
    "сотрудники ресурс ресурсы переводчик переводчики люди"
)
GROUP = _vocabulary(
    "group groups team teams project projects task tasks tour tours job jobs shift shifts crew crews site "
    "sites unit units workshop ship department event gruppe gruppen projekt projekte groupe groupes équipe "
    "équipes projet grupo grupos equipo equipos proyecto gruppo grupa zespół группа группы команда команды "
    "проект проекты бригада"
)
ID = _vocabulary("id # no nr number code key index № номер код personalnummer")
HAS = _vocabulary(
    "skill skills skillset language languages speaks competence competences competency competencies "
    "qualification qualifications capability capabilities ability abilities expertise certification "
    "certifications certificates functions fähigkeit fähigkeiten kenntnisse kompetenzen qualifikation "
    "qualifikationen sprache sprachen compétence compétences langue langues habilidad habilidades idioma "
    "idiomas competencias competenze lingue vaardigheden umiejętności навык навыки язык языки умения "
    "компетенции"
)
NEEDS = _vocabulary(
    "need needs needed requirement requirements required requires demand bedarf anforderungen benötigt "
    "besoins requis necesidades requisitos wymagania требования потребности нужно"
)
COST = _vocabulary(
    "cost costs price rate salary wage wages pay fee fees charge compensation kosten preis gehalt lohn "
    "tagessatz stundensatz stundenlohn honorar coût cout prix salaire tarif coste costo precio salario "
    "sueldo "
    "tarifa custo preço prezzo prijs salaris kostnad pris lön koszt cena stawka стоимость цена зарплата "
    "оклад ставка затраты оплата"
)
NOT_COST = _vocabulary("centre center code id type grade band currency date period success error completion")
LEVEL = _vocabulary("level proficiency rating score grade niveau stufe nivel livello poziom уровень")
HOLDS = _vocabulary("has has_skill qualified certified trained value")
PIN = _vocabulary("pin pinned pinned_to pin_to fixed_group fixed_to must_go_to")
FORBID = _vocabulary("forbid forbidden forbidden_groups forbidden_for not_for excluded_from cannot_go_to")
UNRELATED = _vocabulary(
    "note notes comment comments remark remarks description email mail phone active available confirmed "
    "status priority size date age total count budget bemerkung примечание комментарий"
)
HOW_MANY = _vocabulary("count quantity qty amount headcount anzahl количество")
TOTAL = _vocabulary("total totals sum grand_total average summe gesamt итого всего")
_HEADINGS = NAME | NAME_PART | RESOURCE | GROUP | ID | HAS | NEEDS | COST | LEVEL | PIN
_WORD = re.compile(r"[^\W_]+|[#№]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z0-9])")
_DECORATED = re.compile(
    r".*\[(.+)\]|[^:]+: ?(.+)|(.+?) ?(?:\(.*\)|\?)|(?:skill|has|needs?|speaks)[ _](.+)|(.+) level", re.I
)


def words(heading: str) -> list[str]:
    return _WORD.findall(key(_CAMEL_HUMP.sub(" ", heading[:400])))


def says(heading: str, vocabulary: Container[str]) -> bool:
    """The heading is one of these words, and nothing else."""
    return " ".join(words(heading)) in vocabulary


def mentions(heading: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(heading))


def is_heading(text: str) -> bool:
    """Words such as No and Expert can head a column, but far more often they fill one."""
    return says(text, _HEADINGS) and not is_grade(text)


def skill_in(heading: str, known: Container[str]) -> str:
    """The skill that heads a column, without trimmings such as ``Languages [German]`` or ``German (1-5)``."""
    if key(heading) not in known and len(heading) < 200 and (parts := _DECORATED.fullmatch(heading)):
        bare = clean(next(part for part in parts.groups() if part))
        if key(bare) in known:
            return bare
    return heading
