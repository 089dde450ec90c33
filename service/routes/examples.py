"""Bodies that the contract's browser offers, ready to be sent."""

SCENARIO = {
    "name": "Signal failure",
    "stations": [{"id": "A"}, {"id": "B"}],
    "lines": [{"id": "1", "stations": ["A", "B"]}],
    "closures": [{"line": "1", "from": "A", "to": "B"}],
    "demand": [{"from": "A", "to": "B", "passengers": 100}],
    "depots": [{"id": "D", "buses": 2}],
    "bus": {"capacity": 50, "cost_per_hour": 60, "cost_per_dispatch": 100},
    "travel": {"loaded_kmh": 20, "empty_kmh": 30, "km": {"A": {"B": 3}, "D": {"A": 2, "B": 5}}},
}
EVALUATION = {
    "scenario": SCENARIO,
    "plan": {"buses": [{"depot": "D", "runs": [{"stops": [{"station": "A"}, {"station": "B"}]}]}]},
}
STUDY = {"scenario": SCENARIO, "vary": {"strategy": ["single", "all_stop"]}}
NETWORK = {key: part for key, part in SCENARIO.items() if key not in ("name", "closures")}
CHANGES = {"now_minute": 10, "waiting": [{"station": "A", "passengers": 80}]}
