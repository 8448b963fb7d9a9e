"""Short made-up rosters in many languages, each in the code page in which its spreadsheets save text."""

import random

LANGUAGES = {
    "Spanish": ("cp1252", "Nombre Habilidades Coste", "soldadura grúa albañilería diseño inglés pintura",
        "José María Ana Luis Inés Carmen Iñaki Raúl Pablo Begoña",
        "Muñoz García López Ruiz Peña Núñez Torres Ibáñez Díaz Moreno"),
    "Portuguese": ("cp1252", "Nome Habilidades Custo", "solda manutenção elétrica pintura inglês condução",
        "João Maria Inês Pedro António Ana Luís Rui Conceição Tiago",
        "Silva Gonçalves Simões Araújo Costa Magalhães Sousa Brandão Lopes Sá"),
    "French": ("cp1252", "Nom Compétences Coût", "soudure électricité maçonnerie grue peinture contrôle",
        "Hélène François Zoé Luc Anaïs Jérôme Marie Noël Paul Agnès",
        "Martin Lefèvre Dupont Côté Bernard Mercier Lemaître Petit Véron Roux"),
    "German": ("cp1252", "Name Fähigkeiten Kosten", "Schweißen Kran Gerüstbau Löten Stapler Fräsen",
        "Jürgen Anna Jörg Käthe Paul Uwe Sören Lena Günter Eva",
        "Müller Schmidt Weiß Schäfer Köhler Braun Krüger Wolf Groß Becker"),
    "Italian": ("cp1252", "Nome Competenze Costo", "saldatura gru qualità elettricità pittura contabilità",
        "Niccolò Giulia Marco Mosè Luca Anna Giosuè Sara Paolo Elena",
        "Rossi Cantù Bianchi Calò Russo Podestà Greco Patanè Conti Gallo"),
    "Swedish": ("cp1252", "Namn Kompetens Kostnad", "svetsning kran målning ställning truck städning",
        "Åsa Björn Erik Märta Lars Håkan Karin Sören Nils Maja",
        "Lindström Berg Sjöberg Åberg Holm Bäckman Nyström Ek Lund Wikström"),
    "Danish": ("cp1252", "Navn Færdigheder Pris", "svejsning kran rengøring tømrer maling måling",
        "Søren Mette Bjørn Åse Lars Jørgen Anne Kåre Niels Ida",
        "Sørensen Jensen Kjær Møller Nielsen Østergaard Holm Bæk Lund Friis"),
    "English": ("cp1252", "Name Skills Cost", "welding crane painting rigging driving cooking",
        "Tom Ann José Zoë Sam Kate Renée Joe Liz Bob",
        "Smith Jones Muñoz Brown O’Neil Clark Müller Hall Lee King"),
    "Polish": ("cp1250", "Imię Umiejętności Koszt", "spawanie dźwig wózek malowanie księgowość montaż",
        "Łukasz Anna Paweł Małgorzata Jan Michał Ewa Józef Piotr Bożena",
        "Nowak Wójcik Kamiński Dąbrowski Mazur Woźniak Król Zając Zieliński Lis"),
    "Czech": ("cp1250", "Jméno Dovednosti Cena", "svařování jeřáb řízení malování účetnictví montáž",
        "Jiří Jana Tomáš Petr Lukáš Věra Ondřej Eva Zdeněk Pavel",
        "Novák Dvořák Černý Svoboda Kučera Němec Marek Růžička Beneš Král"),
    "Hungarian": ("cp1250", "Név Készségek Költség", "hegesztés daru festés vezetés könyvelés fűtés",
        "László Éva Gergő Anna Zoltán Ernő Péter Judit Győző Tamás",
        "Nagy Kovács Tóth Szűcs Szabó Kiss Török Szőke Varga Fülöp"),
    "Croatian": ("cp1250", "Ime Vještine Cijena", "zavarivanje dizalica čišćenje vožnja bojanje montaža",
        "Ivan Ana Željko Marko Đurđa Saša Petra Dražen Luka Maja",
        "Horvat Kovačević Babić Marić Novak Jurić Knežević Šarić Perić Božić"),
    "Romanian": ("cp1250", "Nume Competenţe Cost", "sudură macara vopsire instalaţii curăţenie zidărie",
        "Ştefan Ioana Mihai Cătălin Ana Răzvan Elena Ionuţ Radu Mădălina",
        "Popescu Ionescu Bălan Rusu Mureşan Stan Ţurcanu Dinu Sârbu Nistor"),
    "Turkish": ("cp1254", "Ad Beceriler Ücret", "kaynak vinç boyacılık sürücü işçilik muhasebe",
        "Ayşe Mehmet Çağrı Emre Gül İbrahim Zeynep Barış Ali Özge",
        "Yılmaz Kaya Şahin Demir Çelik Öztürk Aydın Doğan Arslan Koç"),
    "Lithuanian": ("cp1257", "Vardas Įgūdžiai Kaina",
        "suvirinimas kranas dažymas vairavimas mūrijimas apskaita",
        "Jonas Rūta Eglė Tomas Žygimantas Aistė Šarūnas Lina Kęstutis Ieva",
        "Kazlauskas Petraitė Žukauskas Butkus Stankevičius Šimkus Gečas Rimkus"),
    "Russian": ("cp1251", "Имя Навыки Цена", "сварка кран покраска вождение монтаж учёт",
        "Иван Анна Пётр Ольга Юрий Мария Олег Яна Сергей Вера",
        "Иванов Смирнова Попов Орлова Волков Зайцев Белова Фёдоров Ким Щукин"),
    "Greek": ("cp1253", "Όνομα Δεξιότητες Κόστος",
        "συγκόλληση γερανός βαφή οδήγηση λογιστική μαγειρική",
        "Γιώργος Μαρία Νίκος Ελένη Κώστας Άννα Πέτρος Σοφία Δήμος Ζωή",
        "Παππάς Νικολάου Βλάχος Γεωργίου Μακρής Οικονόμου Ράπτης Λάμπρου Σιώκου Δήμου"),
    "Hebrew": ("cp1255", "שם כישורים עלות", "ריתוך מנוף צביעה נהיגה בישול חשמל",
        "דוד שרה משה רחל יוסי נועה אבי מיכל דן תמר",
        "כהן לוי מזרחי פרץ ביטון דהן אברהם פרידמן כץ חדד"),
    "Arabic": ("cp1256", "الاسم المهارات التكلفة", "لحام رافعة دهان قيادة طبخ كهرباء",
        "محمد فاطمة أحمد ليلى علي مريم عمر سارة خالد نور",
        "حداد خوري منصور صالح ناصر حسن سعيد عباس كريم يوسف"),
    "Chinese": ("gbk", "姓名 技能 成本", "焊接 起重 油漆 驾驶 电工 会计", "张 李 王 刘 陈 杨 赵 黄 周 吴",
        "伟 娜 芳 强 敏 静 磊 军 洋 艳"),
    "Taiwanese": ("big5", "姓名 技能 成本", "焊接 起重 油漆 駕駛 電工 會計", "陳 林 黃 張 李 王 吳 劉 蔡 楊",
        "志明 淑芬 家豪 雅婷 俊傑 美玲 建宏 怡君 文雄 麗華"),
    "Japanese": ("cp932", "氏名 スキル 単価", "溶接 クレーン 塗装 運転 電気 経理",
        "田中 佐藤 鈴木 高橋 竹内 伊藤 山本 中村 小林 加藤", "太郎 花子 健 愛 翔 美咲 大輔 陽子 誠 さくら"),
    "Korean": ("cp949", "이름 기술 비용", "용접 크레인 도장 운전 전기 회계", "김 이 박 최 정 강 조 윤 장 임",
        "철수 영희 민준 서연 지훈 수빈 현우 지민 동현 은지"),
}  # fmt: skip
"""The code page, the headings, some skills, and the first and second parts of names."""


def roster(language: str, rows: int, seed: int) -> str:
    """With an even seed the names alone are in the language, and the rest is in English."""
    rng = random.Random(seed)
    header, skills = (each.split() for each in LANGUAGES[language if seed % 2 else "English"][1:3])
    firsts, lasts = (each.split() for each in LANGUAGES[language][3:])
    joint = "" if LANGUAGES[language][0] in ("gbk", "big5", "cp949") else " "
    names = rng.sample([first + joint + last for first in firsts for last in lasts], rows)
    lines = [header, *([name, ", ".join(rng.sample(skills, 2)), str(rng.randint(9, 99))] for name in names)]
    return "".join(";".join(line) + "\r\n" for line in lines)
