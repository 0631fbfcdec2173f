"""What a column's heading says, in the languages that people's tables are often in."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

#: Japanese, Chinese and Korean, whose headings have no spaces between words.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+")
_IS_UNSPACED = re.compile(rf"[{_UNSPACED}]").match
#: What differs within a series of headings: M1, Machine A, Stage IV.
_SERIAL = re.compile(r"\d+|(?<![^\W_])(?:[^\W\d_]|[ivx]{2,4})$|[一二三四五六七八九十]+$")


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """In lower case and without accents. `homeTeam` and `home_team` are two words."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", parted) if not unicodedata.combining(sign))
    return tuple(_WORD.findall(unicodedata.normalize("NFC", plain).casefold()))


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(word for entry in text.split() for word in words_of(entry))


def _axis(letter: str, others: str = "") -> frozenset[str]:
    forms = ("{}", "{}coord", "{}cord", "{}coordinate", "coord{}", "{}pos", "pos{}", "{}loc", "{}axis")
    return _vocabulary(" ".join(form.format(letter) for form in forms) + " " + others)


AXES = {
    "x": _axis("x", "easting rechtswert abscisse х 横坐标"),
    "y": _axis("y", "northing hochwert ordonnée у 纵坐标"),
    "z": _axis("z"),
    "latitude": _vocabulary(
        "lat lati latitude lattitude latitud latitudine breite breitengrad breedtegraad szerokość šířka enlem lintang "
        "широта 纬度 维度 緯度 北纬 위도"
    ),
    "longitude": _vocabulary(
        "lon long lng longi longitude longtitude longitud longitudine länge längengrad lengtegraad długość délka "
        "boylam bujur долгота довгота 经度 経度 經度 东经 경도"
    ),
}
ENDS = {
    "from": _vocabulary(
        "from source src origin orig start tail von origen origem origine desde départ partenza asal откуда 起点 出发 "
        "出発 출발"
    ),
    "to": _vocabulary(
        "to target dst dest destination end head nach ziel destino destinazione hasta hacia arrivée arrivo tujuan "
        "куда 终点 目的 到着 도착"
    ),
}
TEAMS = _vocabulary(
    "home away visitor visitors team winner loser player heim gast local visitante equipo équipe squadra mandante "
    "команда 主队 客队"
)
WINNERS = _vocabulary("winner won sieger ganador vainqueur победитель 胜者")
SCORES = _vocabulary("score scores goals goal points pts result ft tore ergebnis goles gols buts счёт 比分 得分")
DISTANCES = _vocabulary(
    "distance dist length weight cost km kilometres kilometers metres meters miles distanz entfernung distancia "
    "distanza odległość mesafe jarak расстояние 距离 距離 거리"
)
JOBS = _vocabulary(
    "job jobs task tasks order orders auftrag aufgabe tarea trabajo tarefa tâche lavoro zadanie úloha iş pekerjaan "
    "работа задача деталь 工件 作业 任务 订单 ジョブ 작업"
)
MACHINES = _vocabulary(
    "machine machines mach mc stage station maschine máquina macchina maszyna stroj makine mesin машина станок 机器 "
    "工序 機械 機器 기계"
)
#: Of a job, but no time on a machine.
JOB_DETAILS = _vocabulary(
    "due duedate deadline date release arrival ready weight priority penalty profit quantity qty termin frist "
    "liefertermin fälligkeit gewicht priorität entrega plazo prazo fecha vencimiento peso prioridad échéance délai "
    "scadenza teslim срок 交货期 交期 截止 权重 納期 납기"
)
TOTALS = _vocabulary(
    "total totals sum sums subtotal average avg mean summe gesamt insgesamt suma soma somme totale totaal razem celkem "
    "toplam jumlah promedio moyenne итого всего сумма 合计 总计 合計 平均 합계"
)
UNITS = _vocabulary("unit units m km cm mm mi ft deg degree degrees s sec min mins minutes h hr hours days")
IDS = _vocabulary("id idx index no nr lp num number code zip plz unnamed код номер 编号 序号 番号 번호")
#: What heads a column of names, the most telling first.
_NAMES = words_of(
    "name nombre nome nom naam nazwa nama название 名称 名前 이름 city town ciudad cidade ville città stadt miasto "
    "şehir kota город 城市 都市 도시 place ort label title location address stop site customer job task machine from "
    "item sector node point"
)
UNKNOWN_RANK = len(_NAMES) + 2


def mentions(heading: str, vocabulary: frozenset[str]) -> bool:
    return any(
        word in vocabulary or (_IS_UNSPACED(word) and any(known in word for known in vocabulary))
        for word in words_of(heading)
    )


def is_only(text: str, vocabulary: frozenset[str]) -> bool:
    """ "Grand total:" is only a total, and "Total Station 3" is more."""
    words = [word for word in words_of(text) if word not in ("grand", "in", "row", "column")]
    return bool(words) and all(word in vocabulary for word in words) and not re.search(r"\d", text)


def name_rank(heading: str) -> int:
    """The lower, the likelier that it heads the names. A column without a heading comes last but for unknown ones."""
    words = words_of(heading)
    ranks = (rank for rank, name in enumerate(_NAMES) if name in words or (_IS_UNSPACED(name) and name in heading))
    if (rank := next(ranks, None)) is not None:
        return rank
    return len(_NAMES) if mentions(heading, IDS | JOBS | MACHINES) else UNKNOWN_RANK - (not words)


def is_telling(heading: str) -> bool:
    """Whether it has a word that faco knows."""
    is_known = any(mentions(heading, words) for words in (*AXES.values(), *ENDS.values(), TEAMS, DISTANCES))
    return is_known or name_rank(heading) < UNKNOWN_RANK - 1 or is_machine(heading)


def is_machine(heading: str) -> bool:
    return mentions(heading, MACHINES) or bool(re.match(r"(?i)[mм][\s_.#-]*\d+\b", heading))


def is_job(heading: str) -> bool:
    return mentions(heading, JOBS) or bool(re.match(r"(?i)j[\s_.#-]*\d+\b", heading))


def series_in(headings: Sequence[str]) -> list[int]:
    """The places of the largest group of two or more that differ only in a number or a letter, such as M1, M2, M3."""
    stems = [_SERIAL.sub("#", heading[:200].casefold()) for heading in headings]
    counts = Counter(stem for stem in stems if "#" in stem)
    stem = max(counts, key=counts.__getitem__, default=None)
    return [place for place, one in enumerate(stems) if one == stem] if stem and counts[stem] > 1 else []
