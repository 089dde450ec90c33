"""The words that head columns and mark totals, in the spellings that people use."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

# A field's name in the scenario, and the other words for it, without spaces or punctuation.
Vocabulary = Mapping[str, frozenset[str]]


def _vocabulary(**words: str) -> dict[str, frozenset[str]]:
    return {field.rstrip("_"): frozenset(others.split()) for field, others in words.items()}


_ENDS = _vocabulary(
    from_="origin origins orig o source src start entry departure boarding von origen origine "
    "起点 起点站 起始站 出发站 出发 始发站 进站 进站车站 上车站 출발 출발역 출발지 승차역",
    to="destination destinations dest dst d target end exit arrival alighting nach ziel destino "
    "终点 终点站 到达站 到达 目的地 目的站 出站 出站车站 下车站 도착 도착역 도착지 하차역",
)
_POSITION = _vocabulary(
    lat="latitude breite breitengrad latitud 纬度 위도",
    lon="longitude lng long länge längengrad longitud 经度 경도",
)
DEMAND = _ENDS | _vocabulary(
    passengers="passenger trips trip pax riders ridership demand count flow volume journeys people "
    "passengersperhour tripsperhour paxperhour peakhourpassengers peakhourtrips "
    "persons travellers travelers total value fahrgäste anzahl voyageurs pasajeros viajes "
    "客流 客流量 人数 乘客 乘客数 乘客人数 人次 滞留人数 승객 승객수 인원 통행량",
    from_minute="frommin fromminutes startminute startmin firstminute 开始分钟",
    until_minute="until untilmin untilminutes tominute tomin endminute endmin lastminute 结束分钟",
    # These are told by their cells as much as by their headers: see demand/clock_columns.py.
    date="",
    days="",
    from_time="",
    until_time="",
)
_LEG = {"from": _ENDS["from"] | {"depot"}, "to": _ENDS["to"] | {"station"}}
KM = _LEG | _vocabulary(
    km="kms kilometres kilometers distance dist length distancekm distkm lengthkm value "
    "entfernung distancia 距离 里程 公里 거리"
)
MINUTES = _LEG | _vocabulary(
    minutes="minute min mins time duration traveltime runtime travelminutes timemin timeminutes "
    "traveltimemin traveltimeminutes durationmin durationminutes value minuten fahrzeit minutos "
    "时间 分钟 用时 行驶时间 시간 소요시간 분"
)
STATIONS = _POSITION | _vocabulary(
    id="code stationno stationnumber stationid stationcode stopid stopcode "
    "编号 车站编号 站点编号 代码 역번호 역코드 코드",
    place="station stop 车站 站点 역",
    name="stationname stopname nom nombre 名称 站名 车站名称 站点名称 역명 이름",
    line="lineid linename route linie ligne línea 线路 线路名称 호선 노선",
    order="sequence seq position stopsequence stoporder reihenfolge ordre orden 顺序 序号 站序 "
    "순서 순번",
    turnback="turnbacks 折返 折返站 회차",
    parent_station="",
    location_type="",
)
DEPOTS = _POSITION | _vocabulary(
    id="code depotno depotnumber depotid depotcode garageid garagecode 编号 车场编号 驻车点编号 "
    "代码 코드",
    place="depot garage 车场 停车场 驻车点 차고지",
    name="depotname garagename nom nombre 名称 车场名称 驻车点名称 停车场名称 이름 차고지명",
    buses="bus busses fleet fleetsize vehicles available availablebuses busesavailable busse "
    "autobuses 车辆 车辆数 车辆数量 可用车辆 可用车辆数 车数 公交车数 버스 대수 차량수",
    ready_minute="ready readymin readyminutes 就绪分钟",
    capacity="buscapacity 载客量 定员 정원",
    load_factor="满载率",
    cost_per_hour="hourlycost",
    cost_per_dispatch="dispatchcost",
)

# Words that may pad a header without changing its meaning: "origin station id", "no. of trips".
_PADDING = frozenset(
    "station stations stn stop depot id code name no number num of count total in pt "  # noqa: SIM905
    "road driving travel".split()
)
_TOTAL = re.compile(
    r"(?:.*\s)?(?:(?:grand|sub|row|column|col)\s?)?(?:totals?|sum|summe|gesamt)(?:\s.*)?"
    r"|all(?: (?:depots|garages|stations|origins|destinations))?|σ"
    r"|.*(?:[合总小共] ?计|总 ?和|[합총소] ?계)"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_OTHER_UNIT = re.compile(
    r"m|met(?:er|re)s?|mi|miles?|ft|feet|s|secs?|seconds?|h|hrs?|hours?|%|k|米|秒|小时|[万千].?.?"
    r"|.*(?:thousand|million|000).*"
)
# Chinese tables give a unit after a stroke, as in 距离/km.
_STROKE_UNIT = re.compile(r"/ ?(k?m|min|s|公里|米|分钟|秒|人次?|[万千]人次?|辆)$")
_TITLE_UNITS = {
    "demand": r"thousands?|millions?|'?000s?|[万千]人次?|[천만] ?명",
    "km": r"m|met(?:er|re)s|mi|miles|feet|米",
    "minutes": r"s|secs?|seconds|h|hours|秒|小时",
}
_LONGEST_HEADER = 80


@lru_cache(maxsize=20_000)
def folded(text: str) -> str:
    """For comparing: without case, and with full-width forms as their plain ones."""
    return unicodedata.normalize("NFKC", text).casefold()


def match(header: str, vocabulary: Vocabulary) -> tuple[int, str] | None:
    """The field that a header names, after a rank: the lower, the surer."""
    if len(header) > _LONGEST_HEADER:
        return None
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    text = _bracketed(spaced)
    words = re.findall(r"[^\W_]+", _BRACKETS.sub(" ", text))
    # A unit may tell two fields apart: "from" is a station, but "from (min)" a time.
    with_unit = re.sub(r"[\W_]", "", text)
    whole, core = "".join(words), "".join(word for word in words if word not in _PADDING)
    # An id is surer than a code, and either is surer than a name.
    for rank, word in ((0, with_unit), (0, whole), (4 if "name" in words else 2, core)):
        for field, others in vocabulary.items():
            if word == field.replace("_", ""):
                return rank, field
            if word in others:
                return rank + 1 + ("code" in words), field
    return None


def is_total(text: str) -> bool:
    return len(text) <= _LONGEST_HEADER and bool(_TOTAL.fullmatch(folded(text).strip(" :.*")))


def other_unit(text: str) -> str | None:
    """A unit in brackets that would change what the numbers mean, as in "distance (miles)"."""
    units = (unit.strip(" .").removeprefix("in ") for unit in _BRACKETS.findall(_bracketed(text)))
    return next((unit for unit in units if _OTHER_UNIT.fullmatch(unit)), None)


def other_unit_in_title(title: str, kind: str) -> str | None:
    """As in "Distances in miles" or "单位：万人次", but not in "Closure in Mile End"."""
    lead = r"(?:\bin |(?:units?|单位|단위) ?: ?|[(\[])"
    found = re.search(rf"{lead}({_TITLE_UNITS[kind]})(?:$|[)\],;.]| of | per | \()", folded(title))
    return found[1] if found else None


def _bracketed(header: str) -> str:
    return _STROKE_UNIT.sub(r"(\1)", folded(header))


def without_brackets(header: str) -> str:
    return _BRACKETS.sub(" ", header)
