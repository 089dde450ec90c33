"""`hybrid`: the improved NSGA-II, from good first plans, with local search on every offspring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from solver.compiled import Floats, Ints
from solver.relaxation import Relaxation, relax
from solver.search.archive import Archive, Candidate, shortfalls
from solver.search.breeding import cross, without_buses
from solver.search.crew import Crew
from solver.search.operators import neighbour_pairs
from solver.search.prospecting import Prospector
from solver.search.seeding import construct
from solver.search.workbench import CHEAPEST, QUICKEST, Aim, Workbench
from solver.stop import StoppedBy

H = dict(
    offspring=8,
    seeds=6,
    seedwork=3.0,
    heat=0.05,
    reheat=0.02,
    cross=0.2,
    window=2,
    tol=0.001,
    unit=dict(single=2e4, combined=3e4, all_stop=1.5e5, flexible=3e5),
    timed=3,
    endp=0.3,
    jit=0.4,
)
WORK_PER_SECOND = 1e8  # of a slow machine; only to fit the first plans into `max_seconds`


@dataclass(frozen=True)
class Task:
    roster: Ints
    aim: Aim


def run_hybrid(crew: Crew, relaxation: Relaxation | None) -> StoppedBy:
    search = Hybrid(crew, relaxation)
    if crew.strategy != "flexible":
        search.sow(construct(crew))
        return search.evolve()

    built, problem = construct(crew), crew.problem
    with (
        Crew(problem, "combined", crew.stop, crew.threads) as combined,
        Crew(problem, "all_stop", crew.stop, crew.threads) as all_stop,
    ):
        rivals = [(rival, construct(rival)) for rival in (combined, all_stop) if not crew.stop()]
        crew.archive.add(plan for _, plans in rivals for plan in plans)
        search.sow([*built, *(plan for _, plans in rivals for plan in plans)])
        for rival, plans in rivals:
            if _could_compete(rival, crew.archive) and not crew.stop():
                other = Hybrid(rival, relax(problem, rival.strategy, crew.stop))
                other.sow(plans)
                other.evolve()
                crew.archive.add(rival.archive.plans)
    return search.evolve()


def _could_compete(rival: Crew, front: Archive) -> bool:
    """Whether a search could bring a simpler strategy's constructed plans level with the front."""
    if front.unserved or rival.archive.unserved:
        return rival.archive.unserved <= front.unserved + 0.1 * rival.problem.passengers * bool(
            front.unserved
        )
    margin = 0.08 if rival.strategy == "all_stop" else 0.2
    return shortfalls(front.points, rival.archive.points).max() > -margin


class Hybrid:
    def __init__(self, crew: Crew, relaxation: Relaxation | None) -> None:
        self.crew, self.archive = crew, crew.archive
        options, rules = crew.problem.options, crew.world.rules
        self.random = np.random.default_rng(options.seed)
        self.prospector = relaxation and Prospector(crew, relaxation, self.random)
        self.leads = crew.strategy == options.strategy
        busloads = np.ceil(crew.problem.flows.passengers / rules["seats"]).sum()
        work = H["unit"][crew.strategy] * min(busloads / 10, math.sqrt(busloads))
        if rules["timed"] and crew.strategy != "flexible":
            work *= H["timed"]
        # The first plans get at most 40 % of the time.
        affordable = 0.4 * options.max_seconds * WORK_PER_SECOND / (H["seeds"] * H["seedwork"])
        self.work = max(int(min(work, affordable)), 20_000)

    def sow(self, built: Sequence[Candidate]) -> None:
        """Improve a few plans, spread over the front, at length."""
        if self.archive.unserved:
            best = self.archive.plans[0]
            self._run([self._task(best, QUICKEST, H["seedwork"], H["heat"], carry_more=True)] * 2)
        if self.prospector:
            self.prospector.prospect()
            return
        plans, points = self.archive.plans, np.log(np.maximum(self.archive.points, 1e-9))
        way = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
        marks = np.linspace(0, way[-1], H["seeds"])
        starts = [plans[int(np.abs(way - mark).argmin())] for mark in marks]
        tasks = [
            self._task(plan, self._delay_share(plan), H["seedwork"], H["heat"], plan.buses)
            for plan in starts[1:-1]
        ]
        tasks += [
            self._task(plan, share, H["seedwork"], H["heat"])
            for plan, share in ((starts[0], CHEAPEST), (starts[-1], 0.85))
        ]
        self._run(tasks)

    def evolve(self) -> StoppedBy:
        size, generations = self.crew.problem.options.search_size
        algorithm = NSGA2(pop_size=size)
        seed = int(self.random.integers(2**32))
        algorithm.setup(Problem(1, 2, 1), seed=seed, termination=NoTermination())
        algorithm.n_iter = 1
        algorithm.tell(_population(self.archive.plans))
        history = [(self.archive.unserved, self.archive.points)]
        for generation in range(generations):
            if self.leads:
                self.crew.stop.report(max(1 - 0.75 * 0.9**generation, generation / generations))
            if self.crew.stop():
                break
            before = {id(plan) for plan in self.archive.plans}, self.archive.plans
            if self.prospector:
                self.prospector.prospect()
            self._run(self._offspring(algorithm))
            new = [plan for plan in self.archive.plans if id(plan) not in before[0]]
            if new:
                algorithm.tell(_population(new))
            history.append((self.archive.unserved, self.archive.points))
            if len(history) > H["window"]:
                unserved, points = history[-1 - H["window"]]
                if (
                    unserved == self.archive.unserved
                    and _gain(points, self.archive.points) < H["tol"]
                ):
                    return "converged"
        return "generations"

    def _offspring(self, algorithm: NSGA2) -> list[Task]:
        random, population = self.random, algorithm.pop
        plans = population.get("plan", to_numpy=False)
        ends = [(self.archive.plans[0], CHEAPEST), (self.archive.plans[-1], QUICKEST)]
        tasks = [self._task(plan, share, 1, H["heat"]) for plan, share in ends]
        if self.archive.unserved:
            tasks += [self._task(plan, QUICKEST, 2, H["heat"], carry_more=True) for plan, _ in ends]
        count = H["offspring"] - len(tasks)
        mates = algorithm.mating.selection.do(
            None, population, count, 2, to_pop=False, algorithm=algorithm, random_state=random
        )
        neighbours = neighbour_pairs(population)
        for a, b in mates.tolist():
            roster = None
            if random.random() < H["cross"]:
                differential = bool(neighbours) and random.random() < 0.5
                a, b = random.choice(neighbours) if differential else (a, b)
                roster = cross(plans[a].roster, plans[b].roster, random, differential=differential)
            parent = plans[a]
            buses = parent.buses + round(random.normal(0, max(1, 0.03 * parent.buses)))
            buses = min(max(buses, 1), self.crew.problem.max_buses)
            odds = self._delay_share(parent)
            odds = odds / (1 - odds) * math.exp(random.normal(0, H["jit"]))
            task = self._task(parent, odds / (1 + odds), 1, H["reheat"], buses)
            tasks.append(task if roster is None else replace(task, roster=roster))
        return tasks

    def _task(
        self,
        plan: Candidate,
        delay_share: float,
        effort: float,
        heat: float,
        buses: int = 0,
        **more: Any,
    ) -> Task:
        roster = plan.roster
        if 0 < buses < plan.buses:
            roster = without_buses(roster, plan.buses - buses, self.random)
        aim = Aim(
            delay_share,
            int(self.work * effort),
            heat,
            int(self.random.integers(2**63)),
            buses,
            **more,
        )
        return Task(roster, aim)

    def _delay_share(self, plan: Candidate) -> float:
        """The weight of delay at which the front, about this plan, is level."""
        logs = np.log(np.maximum(self.archive.points, 1e-9))
        way = logs[:, 0] - logs[:, 1]
        here = math.log(max(plan.cost, 1e-9) / max(plan.delay_sum, 1e-9))
        cost, delay = (np.ptp(np.interp([here - 0.12, here + 0.12], way, axis)) for axis in logs.T)
        return float(np.clip(cost / (cost + delay), CHEAPEST, QUICKEST)) if cost + delay else 0.5

    def _run(self, tasks: Sequence[Task]) -> None:
        def improve(bench: Workbench, task: Task) -> list[Candidate]:
            bench.load(task.roster)
            return bench.improve(task.aim, self.archive)

        self.crew.gather(improve, tasks)


def _gain(before: Floats, after: Floats) -> float:
    """By what share a front has moved: on average, and a tenth of its largest move."""
    moves = shortfalls(before, after)
    return float(max(moves.mean(), moves.max() / 10))


def _population(plans: Sequence[Candidate]) -> Population:
    return Population.new(
        plan=list(plans),
        F=np.array([(plan.cost, plan.delay_sum) for plan in plans]),
        G=np.array([[plan.unserved] for plan in plans], float),
    )
