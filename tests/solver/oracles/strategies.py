"""What each strategy lets one bus do."""


def is_run(run, sections):
    return len(run) >= 2 and any(
        [station for station in order if station in run] == list(run)
        for section in sections
        for order in (section, section[::-1])
    )


def obeys(strategy, runs, sections):
    """`sections` are lists of stations."""
    runs = [list(run) for run in runs]
    if not runs or not all(is_run(run, sections) for run in runs):
        return False
    direct = all(len(run) == 2 for run in runs)
    shuttle = direct and runs == runs[:1] * len(runs)
    relay = direct and runs == runs[:2] * (len(runs) // 2) and runs[0][1] == runs[1][0]
    all_stop = any(
        runs == ([order, order[::-1]] * len(runs))[: len(runs)]
        for section in sections
        for order in (section, section[::-1])
    )
    rules = {"single": shuttle, "combined": shuttle or relay, "all_stop": all_stop}
    rules["routes"] = all(run in (runs[0], runs[0][::-1]) for run in runs)
    return strategy == "flexible" or rules[strategy]
