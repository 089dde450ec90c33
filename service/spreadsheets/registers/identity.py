"""Which rows of a list of stations are one station: platforms are, and namesakes are not."""

from service.spreadsheets.cells import headers
from service.spreadsheets.cells.places import Entry
from service.spreadsheets.registers.geometry import SAME_PLACE_KM, has_position, km_between
from service.spreadsheets.registers.register import Register
from service.spreadsheets.upload import Choice, Report, quoted

Rows = list[tuple[int, Entry]]

# GTFS's entrances, nodes and boarding areas.
_NO_STOPS = ("2", "3", "4")
_MOST_NAMESAKES = 50


def without_platforms(rows: Rows, report: Report) -> Rows:
    """As in a feed's stops.txt. A station keeps its platforms' ids, so that tables may use them."""
    stops = [(row, entry) for row, entry in rows if entry.get("location_type") not in _NO_STOPS]
    parents = {e["id"]: e for _, e in stops if e.get("parent_station", e["id"]) == e["id"]}
    kept = []
    platforms: dict[str, list[str]] = {}
    for row, entry in stops:
        parent_id: str = entry.get("parent_station") or entry["id"]
        if parent_id == entry["id"]:
            kept.append((row, entry))
            continue
        if parent_id not in parents:
            parents[parent_id] = entry | {"id": parent_id}
            kept.append((row, parents[parent_id]))
        elif "line" in entry:
            on_line = {k: entry[k] for k in ("line", "order", "turnback") if k in entry}
            kept.append((row, {"id": parent_id} | on_line))
        platforms.setdefault(parent_id, []).append(entry["id"])
    for parent_id, ids in platforms.items():
        parents[parent_id]["gtfs_stops"] = list(dict.fromkeys(ids))
    if platforms or len(stops) < len(rows):
        cause = "platforms and entrances were taken as parts of their parent stations."
        report.warn("platforms_joined", cause)
    return kept


def tell_namesakes_apart(register: Register, known: dict[str, Entry], report: Report) -> None:
    """Where names stand for ids, rows of one name are one station only if they lie together."""
    if "id" in register.fields:
        return
    places: dict[str, list[Entry]] = {}
    taken = {entry["id"] for _, entry in register.rows}
    for row, entry in register.rows:
        others = places.setdefault(name := entry["id"], [])
        if others and not (has_position(entry) and has_position(others[0])):
            _ask_if_coded(register, row, entry, report)
        elif others and (km := km_between([entry], others)[0]).min() <= SAME_PLACE_KM:
            entry["id"] = others[int(km.argmin())]["id"]
        elif len(others) == _MOST_NAMESAKES:
            report.fault("repeated_entry", f"too many stations are named {quoted(name)}.", row)
        else:
            if others:
                entry["id"] = _own_id(entry, name, taken, known)
                cause = (
                    f"{quoted(entry['name'])} lies {km.min():.1f} km from its namesake above, so "
                    f"it is the station {quoted(entry['id'])}. If they are one, give them one id."
                )
                report.warn("same_name", cause, row)
            others.append(entry)


def _own_id(entry: Entry, name: str, taken: set[str], known: dict[str, Entry]) -> str:
    """The id that the scenario has for this place already; else the name with a number."""
    same = [i for i, s in known.items() if s.get("name") == entry["name"] and has_position(s)]
    near = (i for i in same if km_between([entry], [known[i]])[0, 0] <= SAME_PLACE_KM)
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 3))
    taken.add(found := next(i for ids in (near, numbered) for i in ids if i not in taken))
    return found


def _ask_if_coded(register: Register, row: int, entry: Entry, report: Report) -> None:
    """Without lines, a name has no reason to come twice, unless it is another station's."""
    table = register.table
    coded = [column for column in table.unused if headers.is_code(table.header.at(column))]
    if "line" in register.fields or "id" in report.reading.columns:
        return
    cause = f"{quoted(entry['name'])} is also in a row above, and may be another station."
    if not coded:
        report.warn("same_name", f"{cause} They were taken as one. If not, give them ids.", row)
        return
    choices: list[Choice] = [
        *(
            (f"Read {table.called(c)} as the id", {"columns": {"id": table.names[c]}})
            for c in coded
        ),
        ("They are one", {"columns": {"id": None}}),
    ]
    report.ask("ambiguous_station", cause, choices, row)
