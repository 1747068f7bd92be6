"""Solves the planner's schedule stage with OR-Tools CP-SAT, to see how good that stage is.

    plan_bench schedule 0 | python3 plan_cp_sat.py [SECONDS...]

The model has the stage's rules and objective, but leaves the order of loads free in every plant.
It has to admit the planner's own schedule, or the comparison is refused. CP-SAT is handed a whole
first schedule, free of charge, and then gets the time that the stage took on one core, and each of
SECONDS, on every core.
"""

import json
import sys
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model

LATE_TAP_WEIGHT = 10
# Fewer leave out the searches that find a first schedule.
WORKERS = 8
# The most seconds for each of the two solves that come before the comparison.
SETTING_UP = 10
Json = dict[str, Any]


def seconds(minutes: float) -> int:
    return round(minutes * 60)


class Schedule:
    """A plant is held from the call of a torpedo until the call that takes it on."""

    def __init__(self, problem: Json) -> None:
        self.orders: Json = problem["orders"]
        self.transfer: Json = problem["transfer_s"]
        self.allowance = int(problem["allowance_s"])
        self.model = cp_model.CpModel()
        last_tap = max(tap["start_min"] for tap in self.orders["tap"])
        self.horizon = seconds(last_tap + 720)
        self.holds: dict[str, list[cp_model.IntervalVar]] = defaultdict(list)
        self.furnace_free: dict[str, cp_model.LinearExprT] = defaultdict(int)
        self.converter_free: dict[str, cp_model.LinearExprT] = defaultdict(int)
        # For each charge, whether it goes through each pretreatment bay and each deslagger.
        self.uses: list[dict[str, cp_model.IntVar]] = []
        self.bound = sum(map(self.quickest, self.orders["charge"]))

        self.by_time = sorted(range(len(self.orders["tap"])), key=lambda it: self.orders["tap"][it]["start_min"])
        taps = [self.tap(self.orders["tap"][index]) for index in self.by_time]
        self.fills = fills = [[self.model.new_bool_var("") for _ in taps] for _ in taps]
        for line in [*fills, *zip(*fills)]:
            self.model.add_exactly_one(line)
        hot = [self.charge(charge, taps, line) for charge, line in zip(self.orders["charge"], fills)]
        for holds in self.holds.values():
            self.model.add_no_overlap(holds)
        self.model.minimize(sum(hot) + LATE_TAP_WEIGHT * sum(tap["late"] for tap in taps))

    def start_in_turn(self) -> float:
        """Hints the planner's first guess, in which the converters take the taps in turn."""
        names = [charge["converter"] for charge in self.orders["charge"]]
        turns = sorted(range(len(names)), key=lambda charge: names[:charge].count(names[charge]))
        guess = self.model.clone()
        guess.add_bool_and(self.fills[charge][tap] for tap, charge in enumerate(turns))
        solver = solve(guess, SETTING_UP)
        assert solver, "taps can always be taken in turn"
        for index, value in enumerate(solver.response_proto.solution):
            self.model.add_hint(self.model.get_int_var_from_proto_index(index), value)
        return solver.objective_value

    def as_planned(self, steps: list[Json]) -> cp_model.CpModel:
        """The model with the planner's charges and plants fixed, and only the times left open."""
        model, charges = self.model.clone(), list(enumerate(self.orders["charge"]))
        for last in (step for step in steps if step["process"] == "convert"):
            charge, _ = charges.pop([it["converter"] for _, it in charges].index(last["plant"]))
            model.add(self.fills[charge][self.by_time.index(last["tap"] - 1)] == 1)
            for step in steps:
                if step["tap"] == last["tap"] and step["plant"] in self.uses[charge]:
                    model.add(self.uses[charge][step["plant"]] == 1)
        return model

    def quickest(self, charge: Json) -> int:
        """Its hot-metal time by the nearest plants, if none of them is ever busy."""
        reached = dict.fromkeys(self.plants("tap"), 0)
        stops = [(self.plants(process), time) for process, time in self.treatments(charge)]
        for plants, time in [*stops, ([charge["converter"]], 0)]:
            reached = {
                to: min(since + int(self.transfer[at][to]) for at, since in reached.items()) + self.allowance + time
                for to in plants
            }
        return min(reached.values())

    def treatments(self, charge: Json) -> list[tuple[str, int]]:
        treatment = self.orders["treatment"]
        pretreat = ("pretreat", seconds(treatment["pretreat_min"][charge["pretreat"]]))
        return [pretreat] + [("deslag", seconds(treatment["deslag_min"]))] * charge["deslag"]

    def time(self) -> cp_model.IntVar:
        return self.model.new_int_var(0, self.horizon, "")

    def plants(self, process: str) -> list[str]:
        return [plant["id"] for plant in self.orders["plant"] if plant["process"] == process]

    def tap(self, tap: Json) -> Json:
        assert tap["weight"] == 1, "the model counts every load alike"
        plant, due = tap["plant"], seconds(tap["start_min"])
        supply = min(int(self.transfer[siding["zone"]][plant]) for siding in self.orders["siding"])
        start, leaves = self.time(), self.time()
        self.model.add_max_equality(start, [due, self.furnace_free[plant] + self.allowance + supply])
        self.furnace_free[plant] = leaves
        end = start + seconds(self.orders["treatment"]["tap_min"])
        return {"plant": plant, "end": end, "leaves": leaves, "late": start - due}

    def charge(self, charge: Json, taps: list[Json], fills: list[cp_model.IntVar]) -> cp_model.IntVar:
        """Returns the hot-metal time of the load that fills it."""
        model, treatment = self.model, self.orders["treatment"]
        tapped, called = self.time(), self.time()
        for tap, fill in zip(taps, fills):
            model.add(tapped == tap["end"]).only_enforce_if(fill)
            model.add(called == tap["leaves"]).only_enforce_if(fill)
        model.add(called >= tapped + self.allowance)
        where = {plant: model.new_bool_var("") for plant in self.plants("tap")}
        for plant, is_there in where.items():
            model.add(is_there == sum(fill for tap, fill in zip(taps, fills) if tap["plant"] == plant))
        self.uses.append({})
        for process, time in self.treatments(charge):
            where, called = self.treat(where, called, process, time)
            self.uses[-1].update(where)
        converter, start = charge["converter"], self.time()
        model.add(called >= self.converter_free[converter] + self.allowance)
        model.add(start >= called + sum(int(self.transfer[at][converter]) * is_at for at, is_at in where.items()))
        model.add(start >= seconds(charge["not_before_min"]))
        self.converter_free[converter] = start + seconds(treatment["convert_min"]) + self.allowance
        hot = model.new_int_var(self.quickest(charge), self.horizon, "")
        model.add(hot == start - tapped)
        return hot

    def treat(
        self, where: dict[str, cp_model.IntVar], called: cp_model.IntVar, process: str, duration: int
    ) -> tuple[dict[str, cp_model.IntVar], cp_model.IntVar]:
        """Returns where the load is treated, and when it is called on from there."""
        model, leaves = self.model, self.time()
        plants = {plant: model.new_bool_var("") for plant in self.plants(process)}
        model.add_exactly_one(plants.values())
        for plant, is_used in plants.items():
            run = sum(int(self.transfer[at][plant]) * is_at for at, is_at in where.items())
            model.add(leaves >= called + run + duration + self.allowance).only_enforce_if(is_used)
            hold = model.new_optional_interval_var(called - self.allowance, self.time(), leaves, is_used, "")
            self.holds[plant].append(hold)
        return plants, leaves


def solve(model: cp_model.CpModel, limit: float, workers: int = WORKERS) -> cp_model.CpSolver | None:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = workers
    return solver if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None


def main() -> None:
    problem: Json = json.load(sys.stdin)
    ours, schedule = problem["cost"], Schedule(problem)
    print(f"yardwatch in {problem['seconds']:.2f} s: {ours:.0f}")
    same = solve(schedule.as_planned(problem["steps"]), SETTING_UP)
    if same is None or same.objective_value > ours:
        sys.exit("the model does not admit the planner's schedule at its cost, so it is another problem")
    print(f"its choices, timed by CP-SAT: {same.objective_value:.0f}")
    print(f"lower bound, with no waiting: {schedule.bound}")
    print(f"CP-SAT starts from: {schedule.start_in_turn():.0f}")
    for limit in [problem["seconds"], *map(float, sys.argv[1:])]:
        if solver := solve(schedule.model, limit):
            best, bound = solver.objective_value, solver.best_objective_bound
            print(
                f"CP-SAT in {limit:.2f} s: {best:.0f}, bound {bound:.0f}; "
                f"yardwatch is {ours / best - 1:+.2%} on its best, {ours / bound - 1:+.2%} on its bound"
            )
        else:
            print(f"CP-SAT in {limit:.2f} s: no schedule")


if __name__ == "__main__":
    main()
