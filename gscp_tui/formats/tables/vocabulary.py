"""The words that planners use in headings and status cells, in a few languages. ``_`` joins a phrase."""


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ").casefold() for word in text.split())


# Who and what a row is

NAME = _words(
    "name names full_name nom nombre nome naam namn nazwa имя фио название наименование 姓名 名称 名前 氏名 "
    "이름"
)
NAME_PART = _words(
    "first_name last_name firstname lastname given_name family_name surname forename vorname nachname "
    "prénom apellido apellidos cognome imię nazwisko фамилия"
)
RESOURCE = _words(
    "resource resources person persons people employee employees emp staff worker workers member members "
    "team_member team_members crew_member candidate candidates volunteer volunteers interpreter "
    "interpreters expert experts consultant engineer nurse agent student machine machines equipment who "
    "roster login user username mitarbeiter personal personen employé personnel empleado persona pracownik "
    "сотрудник сотрудники ресурс ресурсы переводчик переводчики люди 员工 人员 社員 従業員"
)
GROUP = _words(
    "group groups team teams project projects task tasks tour tours job jobs shift shifts crew crews site "
    "sites unit units workshop ship department event mission missions gruppe gruppen projekt projekte "
    "groupe groupes équipe équipes projet projets grupo grupos equipo equipos proyecto proyectos gruppo "
    "grupa zespół группа группы команда команды проект проекты проектов бригада 项目 团队 班组 チーム "
    "プロジェクト"
)
ID = _words("id # no nr number code key index № номер код personalnummer 编号 工号 番号")
COUNTER = _words("# no nr number index № номер")
"""Those of ``ID`` that may only number the rows."""

# Skills

ONE_SKILL = _words(
    "skill language competence competency qualification capability ability certification certificate trade "
    "licence license fähigkeit qualifikation sprache compétence langue habilidad idioma навык язык"
)
HAS = ONE_SKILL | _words(
    "skills skillset languages speaks competences competencies qualifications capabilities abilities "
    "expertise certifications certificates certs licences licenses functions fähigkeiten kenntnisse "
    "kompetenzen qualifikationen sprachen compétences langues habilidades idiomas competencias competenze "
    "lingue vaardigheden umiejętności навыки языки умения компетенции 技能 スキル 資格"
)
NEEDS = _words(
    "need needs needed requirement requirements required requires req demand bedarf anforderungen benötigt "
    "benötigte besoins requis requises necesidades requisitos requerido requeridas necesarias wymagania "
    "требования потребности нужно требуется 需求 所需 需要 必要"
)
EVERYONE = _words("all everyone everybody every alle tous todos")
SEAT = _words(
    "role roles position positions seat seats post posts slot rolle rollen stelle funktion rôle poste rol "
    "puesto cargo ruolo stanowisko роль должность позиция 岗位 角色 役割"
)
WISHED = _words(
    "preferred prefer prefers preference preferences optional nice desired desirable bonus wish wishes "
    "wants would like interest interests learn learning goal goals missing gap gaps expired wünschenswert "
    "желательно"
)
KINDS_OF_SKILL = _words(
    "primary secondary tertiary main core key other further additional extra technical tech soft hard "
    "programming spoken foreign current tool tools software and set list job title first second third"
)
ABOUT_A_SKILL = _words("name category type description family area domain group title label")
LEVEL = _words(
    "level levels lvl proficiency proficiencies rating score grade seniority niveau stufe nivel livello "
    "poziom mindestniveau mindeststufe уровень 等级 级别 レベル"
)
HOLDS = _words("has has_skill qualified certified trained value")
LANGUAGES = _words(
    "arabic chinese czech danish dutch english finnish french german greek hindi hungarian italian japanese "
    "korean mandarin norwegian polish portuguese romanian russian spanish swedish turkish ukrainian deutsch "
    "englisch französisch spanisch allemand anglais espagnol français alemán español francés inglés "
    "английский испанский немецкий французский"
)

# Money

COST = _words(
    "cost costs price prices rate rates salary wage wages pay fee fees charge compensation kosten preis "
    "gehalt lohn tagessatz stundensatz stundenlohn honorar coût coûts cout prix salaire tarif coste costo "
    "precio salario sueldo tarifa custo preço prezzo prijs salaris kostnad pris lön koszt cena stawka "
    "стоимость цена зарплата оклад ставка затраты оплата 成本 费用 工资 日薪 时薪 单价 単価 時給 日給 費用 "
    "コスト"
)
NOT_COST = _words(
    "centre center code id type grade band currency date period success error completion utilization "
    "utilisation attendance absence"
)
PERIOD = _words("hour hourly h hr day daily week weekly month monthly year yearly annual shift tag stunde")
PENALTY = _words("penalty penalties strafe strafkosten pénalité penalización штраф 罚金")
UNSTAFFED = _words(
    "unstaffed unfilled uncovered unassigned skip skipped skipping empty dropped cancel cancelled "
    "cancellation unbesetzt"
)
CALLED_OFF = _words(
    "canceled closed postponed paused hold optional done completed inactive filled cancelled lost abgesagt"
)
UNDONE = _words("not no left leaving staffed staffing filled covered done")

# How many

LEAST = _words(
    "min minimum least fewest smallest mindestens minimal mindest mínimo мин минимум минимальный 最少 最低 "
    "最小"
)
MOST = _words(
    "max maximum most largest up limit cap capacity maximal maximale höchstens máximo máximas "
    "maximales макс максимум 最多 最大"
)
SIZE = _words(
    "size teamsize strength größe teamgröße gruppengröße stärke taille effectif tamaño размер численность "
    "规模"
)
TRADES = _words(
    "engineer engineers nurse nurses agent agents student students consultant consultants technician "
    "technicians operator operators interpreter interpreters expert experts"
)
PLACES = _words("seats positions openings slots places spots vacancies plätze plazas vagas")
HEADS = RESOURCE | TRADES | PLACES
HEADS |= _words(
    "headcount head heads hands crew manpower staffing pax personenzahl personenanzahl mitarbeiteranzahl "
    "personnes personas pessoas persone osób человек людей сотрудников 人数"
)
HOW_MANY = _words(
    "count counts quantity qty amount headcount number num no nr nb n # many anzahl menge nombre cantidad "
    "número liczba количество число 数量"
)
TOTAL = _words(
    "total totals sum grand_total average summe gesamt totale totaal summa suma razem итого всего 合计 合計"
)
ASSIGNMENTS = GROUP | _words("assignment assignments engagements einsätze concurrent parallel simultaneous")
FILLERS = _words("a an the of per for in on at to is be if how each can may de du par por pro je der в на")

# Who goes where, and with whom

PIN = _words(
    "pin pinned pinned_to pin_to fixed_group fixed_team fixed_project fixed_to locked_to must_go_to must_join"
)
FORBID = _words("forbid forbidden forbidden_groups forbidden_for not_for excluded_from cannot_go_to")
NEGATION = _words(
    "not no non never cannot unable avoid avoids conflict conflicts clash clashes incompatible apart "
    "separate separated exclude excluded exclusions forbidden banned unavailable nicht pas sin не нельзя"
)
WITH = _words("with together pair paired mit zusammen avec con junto вместе с")
COMPANION = _words("partner buddy companion")
ALLOWED = _words("only allowed eligible permitted available nur только")
MUST = _words("must required mandatory compulsory essential always pflicht muss obligatoire обязательно")
PLACED = _words(
    "place placed assign assigned use used include included work staff staffed schedule scheduled have"
)
ONE_ROLE = _words(
    "one_role one_role_each one_role_only one_role_per_person one_role_per_member single_role distinct_roles"
)

# Availability

STATUS = _words("status state statut estado stato статус 状态 状態")
HERE = _words(
    "available availability avail active present employed verfügbar verfügbarkeit aktiv anwesend disponible "
    "disponibilité disponibilidad actif activo доступен доступна доступность активен работает 在职 在岗 "
    "可用"
)
AWAY = _words(
    "leave away absent absence sick ill vacation holiday holidays pto ooo sabbatical maternity paternity "
    "unavailable inactive terminated resigned retired suspended former departed urlaub krank abwesend "
    "elternzeit inaktiv ausgeschieden congé congés malade indisponible vacaciones baja ausente inactivo "
    "ferie urlop отпуск отпуске болеет больничный уволен недоступен 休假 请假 离职 休暇 休職 退職"
)
AWAY_AS_STATUS = _words("off out left quit off_duty out_of_office day_off")
HERE_AS_STATUS = HERE | _words(
    "free bench ready duty ok full part partial partially fulltime parttime permanent contractor contract "
    "temp temporary freelance intern remote onsite frei libre свободен"
)
KINDS_OF_ABSENCE = _words("annual parental medical unpaid paid long term currently im en")
WHY_AWAY = _words(
    "sickness illness injury injured surgery hospitalised hospitalized quarantine pregnancy pregnant "
    "parental bereavement suspension krankheit krankmeldung krankgeschrieben mutterschutz maladie "
    "enfermedad болезнь"
)
"""Too unsure to leave someone out for, and still private."""

# Time

WEEKDAYS = tuple(
    _words(names)
    for names in (
        "monday mondays mon mo montag lundi lun lunes lunedì maandag понедельник пн 周一 星期一 月曜日",
        "tuesday tuesdays tues tue tu dienstag di mardi mar martes martedì dinsdag "
        "вторник вт 周二 星期二 火曜日",
        "wednesday wednesdays weds wed we mittwoch mi mercredi mer miércoles mié mercoledì woensdag "
        "среда ср 周三 星期三 水曜日",
        "thursday thursdays thurs thur thu th donnerstag do jeudi jeu jueves jue giovedì donderdag "
        "четверг чт 周四 星期四 木曜日",
        "friday fridays fri fr freitag vendredi ven viernes vie venerdì vrijdag "
        "пятница пт 周五 星期五 金曜日",
        "saturday saturdays sat sa samstag samedi sam sábado sáb sabato zaterdag "
        "суббота сб 周六 星期六 土曜日",
        "sunday sundays sun su sonntag so dimanche dim domingo dom domenica zondag "
        "воскресенье вс 周日 星期日 日曜日",
    )
)
MONTHS = tuple(
    _words(names)
    for names in (
        "january jan januar janvier janv enero ene января",
        "february feb februar février févr febrero февраля",
        "march mar märz mär mrz mars marzo марта",
        "april apr avril avr abril abr апреля",
        "may mai mayo мая",
        "june jun juni juin junio июня",
        "july jul juli juillet juil julio июля",
        "august aug août agosto ago августа",
        "september sept sep septembre septiembre сентября",
        "october oct oktober okt octobre octubre октября",
        "november nov novembre noviembre ноября",
        "december dec dezember dez décembre déc diciembre dic декабря",
    )
)
WHEN = _words(
    "date dates day days weekday dow week time times datetime when period slot timeslot datum tag tage "
    "wochentag zeit uhrzeit jour heure horaire fecha día hora horario дата день время 日期 时间 日付 曜日"
)
SHIFT = _words("shift shifts schicht dienst turno смена")
START = _words(
    "start starts starting begin begins from since first beginn anfang von ab début inicio desde "
    "начало 开始 開始"
)
END = _words(
    "end ends ending finish finishes stop to until till through last ende bis fin hasta "
    "конец окончание 结束 終了"
)
HOURS = _words(
    "hour hours hrs hr h stunden std wochenstunden arbeitszeit heures horas ore uren часы часов 工时 時間"
)
MINUTES = _words("minutes mins min minuten minutos минуты")
LENGTH = _words("duration length dauer durée duración длительность")
DAILY = _words("day daily tag täglich tagessatz jour journalier día diario diaria день 日薪 日給")
WEEKLY = _words("week weekly wk pw woche wochenstunden semaine hebdo semana semanales неделю")
MONTHLY = _words("month monthly monat mois mes месяц")
HOURLY = _words("hourly stundenlohn stundensatz horaire 时薪 時給")
AN_HOUR = HOURS | HOURLY | _words("stunde heure hora час")
"""What pay may be for."""
RATE = _words("rate wage pay lohn tarif tarifa ставка")
"""Those of ``COST`` that are often for an hour."""
TARGET = _words("target contract contracted contractual agreed soll vertrag contrat contrato")
REST = _words("rest turnaround gap between ruhezeit repos descanso отдых")
BREAK = _words("break breaks pause pausen pausa")
RETURN = _words("back return returns returning zurück rückkehr retour regreso")
PARTS_OF_A_DAY = _words(
    "morning mornings afternoon afternoons vormittags nachmittags matin matins mañanas tardes"
)
LATE = _words(
    "evening evenings night nights overnight late dinner abend abends nacht nachts spät soir nuit noche"
)
TIME_OFF = _words(
    "off absences leaves vacations unavailability blocked downtime freie abwesenheiten repos libres выходные"
)
OVERTIME = _words("overtime ot überstunden überstundenzuschlag")
UNDERTIME = _words("undertime shortfall idle minusstunden")
HIRE = _words("hire hiring fixed retainer call callout setup one once engagement activation")
STOCK = _words("quantity qty units stock copies anzahl menge bestand quantité cantidad количество 数量")

# What a plan does not take into account

PLACE = _words(
    "location locations site city town region country office base area zone ward branch depot campus "
    "timezone department standort ort lieu ville ubicación ciudad город регион 地点"
)
TIME = _words(
    "date dates start end from until deadline due day days week weeks month months hour hours hrs minutes "
    "time duration shift shifts schedule datum stunden дата часы 日期"
)
DURATION = _words("hour hours hrs minutes duration days weeks months deadline due stunden часы")
LOAD = _words(
    "fte workload load capacity utilization utilisation allocation effort bandwidth pensum teilzeit "
    "beschäftigungsgrad stellenanteil vzä etp quotité jornada"
)
LIMITING = _words("budget experience exp years yrs clearance optional remote confirmed erfahrung бюджет опыт")
EXPIRY = _words("expires expiry expiration expire expired valid validity until gültig")
ENDED = _words("end ends ended left leaving exit termination quit")
SURCHARGE = _words("travel bonus allowance surcharge expenses overtime")
RULES = _words("rule rules constraint constraints restrictions limits settings parameters")
RECORDED = _words(
    "hire hired joined joining birth born dob created updated submitted timestamp registered "
    "birthday booked ordered"
)
COORDINATES = _words("latitude longitude lat lon lng coord coordinate coordinates")
RANK = _words("choice choices rank ranks ranking preference preferences pref wish wishes wahl wunsch choix")
REMARKS = _words(
    "note notes comment comments remark remarks description bemerkung примечание комментарий 备注 備考"
)
DESCRIPTIVE = REMARKS | _words(
    "email mail phone age gender total count size priority weight importance urgent urgency billable"
)
LABELS = _words(
    "email mail phone telephone tel mobile age gender sex address url link photo title client customer"
)
UNRELATED = DESCRIPTIVE | STATUS | HERE | PLACE | TIME | LOAD | LIMITING
UNITS = _words(
    "unit units text number numeric integer list comma separated yes no y n x level scale percent people "
    "persons hours days years fte einheit ja nein"
)
