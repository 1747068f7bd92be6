"""Solves the planner's schedule stage with OR-Tools CP-SAT, to see how good that stage is.

    plan_bench schedule 0 | python3 plan_cp_sat.py [SECONDS...]

CP-SAT is given the time that the stage took, and then each of SECONDS. The model has the stage's
rules and objective, but leaves the order of loads free in every plant.
"""

import json
import sys
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model

LATE_TAP_WEIGHT = 10
# Fewer leave out the searches that find a first schedule.
WORKERS = 8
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

        taps = [self.tap(tap) for tap in sorted(self.orders["tap"], key=lambda it: it["start_min"])]
        fills = [[self.model.new_bool_var("") for _ in taps] for _ in taps]
        for line in [*fills, *zip(*fills)]:
            self.model.add_exactly_one(line)
        self.hint_in_turn(fills)
        hot = [self.charge(charge, taps, line) for charge, line in zip(self.orders["charge"], fills)]
        for holds in self.holds.values():
            self.model.add_no_overlap(holds)
        self.model.minimize(sum(hot) + LATE_TAP_WEIGHT * sum(tap["late"] for tap in taps))

    def hint_in_turn(self, fills: list[list[cp_model.IntVar]]) -> None:
        """The planner's own first guess: the converters take the taps in turn."""
        names = [charge["converter"] for charge in self.orders["charge"]]
        turns = sorted(range(len(names)), key=lambda charge: names[:charge].count(names[charge]))
        for tap, charge in enumerate(turns):
            for other, fill in enumerate(fills[charge]):
                self.model.add_hint(fill, other == tap)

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
        stops = [("pretreat", treatment["pretreat_min"][charge["pretreat"]])]
        stops += [("deslag", treatment["deslag_min"])] * charge["deslag"]
        least = 0
        for process, minutes in stops:
            where, called = self.treat(where, called, process, seconds(minutes))
            least += seconds(minutes) + self.allowance
        converter, start = charge["converter"], self.time()
        model.add(called >= self.converter_free[converter] + self.allowance)
        model.add(start >= called + sum(int(self.transfer[at][converter]) * is_at for at, is_at in where.items()))
        model.add(start >= seconds(charge["not_before_min"]))
        self.converter_free[converter] = start + seconds(treatment["convert_min"]) + self.allowance
        hot = model.new_int_var(least, self.horizon, "")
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


def main() -> None:
    problem: Json = json.load(sys.stdin)
    ours, model = problem["cost"], Schedule(problem).model
    print(f"yardwatch: {ours:.0f} s of cost in {problem['seconds']:.2f} s")
    for limit in [problem["seconds"], *map(float, sys.argv[1:])]:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = limit
        solver.parameters.num_workers = WORKERS
        status = solver.solve(model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            best, bound = solver.objective_value, solver.best_objective_bound
            print(f"CP-SAT in {limit:.2f} s: {best:.0f}, bound {bound:.0f}; yardwatch is {ours / best - 1:+.2%}")
        else:
            print(f"CP-SAT in {limit:.2f} s: no schedule ({solver.status_name(status)})")


if __name__ == "__main__":
    main()
