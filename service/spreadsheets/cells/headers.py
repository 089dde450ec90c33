"""What a header hints at, where it is no plain word for a field.

A hint never settles a column alone: its cells must bear it out.
"""

import re
import unicodedata
from functools import lru_cache

from service.spreadsheets import words
from service.spreadsheets.sheet import Cell

_LONGEST = 120


class _Hint:
    """Whole words, without their accents. Chinese, Japanese and Korean match within a word."""

    def __init__(self, listed: str) -> None:
        self._words = frozenset(word for word in listed.split() if word.isascii())
        self._parts = [word for word in listed.split() if not word.isascii()]

    def __call__(self, header: Cell) -> bool:
        found = tokens(header)
        joined = "".join(found)
        return not self._words.isdisjoint(found) or any(part in joined for part in self._parts)


@lru_cache(maxsize=20_000)
def tokens(header: Cell) -> tuple[str, ...]:
    if not isinstance(header, str) or len(header) > _LONGEST:
        return ()
    spaced = words.folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spaced))
    return tuple(re.findall(r"[a-z]+|\d+|[^\W\d_a-z]+|[#%]", unicodedata.normalize("NFC", bare)))


_origin = _Hint(
    "from origin origins orig o source src start starting entry entries entrance entering enter "
    "departure departing dep board boarding boardings tapin checkin von quelle einstieg abfahrt "
    "einstiegshaltestelle starthaltestelle startbahnhof origen origine origem depart entree "
    "entrada subida partenza herkomst van 起点 起始 出发 始发 进站 進站 上车 起站 起點 "
    "乗車 出発 発駅 입장 출발 승차"
)
_destination = _Hint(
    "to destination destinations dest dst d target end ending exit exits exiting arrival arriving "
    "arr alight alighting alightings tapout checkout nach ziel ausstieg ankunft zielbahnhof "
    "ausstiegshaltestelle zielhaltestelle destino destinazione arrivee sortie salida bajada "
    "arrivo bestemming naar 终点 到达 目的 出站 下车 迄站 訖站 終點 降車 到着 着駅 도착 하차"
)
_in, _out = _Hint("in on"), _Hint("out off")
_gate = _Hint("tap touch check swipe station stop stn")
names_a_station = _Hint("station stations stop stn complex naptan nlc 站 駅 역")
is_name = _Hint("name names nom nombre 名 명")
is_code = _Hint("id ids code key ref uuid guid pk serial 编号 編號 代码 番号 번호 코드")
is_numbered = _Hint("no nr num number #")
_record = _Hint("trip journey passenger rider person record row transaction card ticket object")
_ROW_NUMBERS = ((), ("row",), ("index",), ("unnamed", "0"), ("objectid",), ("序号",))
is_count = _Hint(
    "passengers passenger pax trips trip riders rider ridership rides journeys journey demand "
    "count counts flow flows volume people persons travellers travelers customers users taps "
    "boardings alightings entries exits patronage total fahrgaste fahrgaeste fahrten anzahl "
    "personen reisende einsteiger voyageurs passagers trajets deplacements pasajeros viajeros "
    "viajes passageiros viagens passeggeri reizigers aantal 客流 人数 人數 人次 乘客 乗客 人員 "
    "件数 승객 인원 통행량 건수"
)
# A property of a trip or a place: never a number of people, nor an end of the trip.
is_property = _Hint(
    "km kms kilometres kilometers miles distance dist length minutes minute min mins seconds "
    "duration time date timestamp fare fares price cost revenue share percent pct % ratio rank "
    "lat latitude lon lng long longitude point georeference zone line route type class "
    "category year month week direction platform borough age 距离 里程 时间 時間 票价 线路 "
    "거리 시간 요금 호선"
)
is_period = _Hint(
    "early morning am midday noon afternoon pm evening night late peak offpeak interpeak weekday "
    "weekdays weekend weekends daily annual monday tuesday wednesday thursday friday saturday "
    "sunday mon tue wed thu fri sat sun 高峰 平峰 工作日 周末 첨두 평일 주말"
)
_long_period = _Hint(
    "daily weekday weekdays saturday sunday weekly monthly annual yearly 日均 全日 일평균"
)
is_month = _Hint("month monat mois mes 月份 年月 년월")
is_average = _Hint("average avg mean daily typical 平均 日均 평균")
_date = _Hint("date dates datum fecha data datetime timestamp 日期 日付 年月日 날짜 일자 일시")
_day = _Hint(
    "day days daytype weekday dayofweek dow tag wochentag tagtyp jour dia giorno dag 星期 曜日 "
    "日型 요일"
)
is_weekday = _Hint("weekday week dayofweek dow wochentag semaine semana 星期 曜日 요일")
is_hour = _Hint("hour hours hr hh stunde heure hora ora uur 小时 时段 時段 時間帯 시간대")
_time = _Hint(
    "time times period slot band timeband interval window quarter qhr zeit uhrzeit horario "
    "tranche franja 时间 時間 时刻 時刻 시간 시각"
)
_start = _Hint("begin beginning begins since 开始 開始 시작")
_until = _Hint("until to end ends ending till bis fin hasta 结束 終了 종료")
# A length of time, or a moment in the life of the record.
_no_clock = _Hint(
    "travel journey duration run running ride wait waiting elapsed transit average avg mean "
    "minutes min mins seconds updated update created modified exported extracted published "
    "valid 用时 소요"
)
_PER_HOUR = re.compile(
    r"per ?h(?:our|r)?\b|/ ?(?:h|hr|hour|小时|时|시간?)(?![a-z])|\bpph|pro stunde|par heure"
    r"|por hora|每小时|시간당"
)


def end_of(header: Cell) -> str | None:
    """`from` or `to`, where the header has a word for one of them and none for the other."""
    at_gate = _gate(header)
    origin = _origin(header) or (at_gate and _in(header))
    destination = _destination(header) or (at_gate and _out(header))
    return None if origin == destination else "from" if origin else "to"


def is_caption(header: Cell) -> bool:
    """It names one end of a trip, and nothing else: "Origin", "To station", "Exit stations"."""
    ends = [word for word in tokens(header) if end_of(word)]
    rest = [word for word in tokens(header) if word not in ends and word not in ("in", "out")]
    is_plain = all(_gate(w) or names_a_station(w) or is_code(w) or is_name(w) for w in rest)
    return is_plain and end_of(header) is not None and "to" not in tokens(header)[1:-1]


def is_record_id(header: Cell) -> bool:
    """As in "id", "No." or "trip_id": it numbers the rows, and says nothing about them."""
    found = tokens(header)
    rest = [word for word in found if not is_code(word) and not is_numbered(word)]
    return found in _ROW_NUMBERS or (len(rest) < len(found) and all(map(_record, rest)))


def spans_a_day(header: Cell) -> bool:
    return _long_period(header) or "perday" in "".join(tokens(header))


def is_hourly_rate(header: Cell) -> bool:
    return bool(_PER_HOUR.search(words.folded(str(header)).replace("_", " "))) or (
        "perhour" in "".join(tokens(header))
    )


def is_peak_hour(header: Cell) -> bool:
    return any(word in "".join(tokens(header)) for word in ("peakhour", "hourly", "高峰小时"))


def is_hour_ending(header: Cell) -> bool:
    return "ending" in tokens(header)


def clock_hint(header: Cell) -> str | None:
    """`hour` where a bare 8 means 08:00; else `until`, `time`, `date`, `days` or None."""
    is_rate = (is_hourly_rate(header) or is_peak_hour(header)) and not _time(header)
    if is_rate or is_count("".join(tokens(header)[-1:])) or _no_clock(header):
        return None
    if is_hour_ending(header) and is_hour(header):
        return "hour"
    if _until(header):
        return "until"
    if end_of(header) == "to":
        return None
    begins = _start(header) or end_of(header) == "from"
    if is_hour(header) or (_time(header) and (begins or _day(header))):
        return "hour"
    if _date(header):
        return "date"
    if _day(header):
        return "days"
    return "time" if _time(header) or begins else None
