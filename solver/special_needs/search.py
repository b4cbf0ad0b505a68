"""One search of one district: layouts, then routes. It keeps only plans that pass the evaluator."""

from collections.abc import Callable
from dataclasses import replace

from solver.formats.documents import FORMAT
from solver.methods.budget import Budget
from solver.model.document import Document
from solver.model.travel import Table
from solver.special_needs.district import District
from solver.special_needs.evaluate import evaluate, find_rides
from solver.special_needs.obstacles import obstacles
from solver.special_needs.plans import Plan, write_plan
from solver.special_needs.reach import school_choices, shortest_rides


class Search:
    def __init__(
        self,
        district: District,
        rides: Table | None = None,
        on_plan: Callable[[Document], None] | None = None,
    ) -> None:
        self.district, self.on_plan = district, on_plan
        self.rides = shortest_rides(district) if rides is None else rides
        self.obstacles = obstacles(district, self.rides)
        self.impossible = bool(self.obstacles)
        self.best: Plan | None = None
        self.rank: tuple[float, ...] = ()

    def run(self, budget: Budget, *, any_plan: bool = False) -> None:
        if self.impossible or budget.should_stop():
            return
        from solver.special_needs.layouts import starting_layouts
        from solver.special_needs.race import race

        if any_plan:
            stop = budget.should_stop
            budget = replace(budget, should_stop=lambda: self.best is not None or stop())
        choices = school_choices(self.district, self.rides)
        layouts, self.impossible = starting_layouts(self.district, choices, budget, any_plan=any_plan)
        if layouts and not self.district.students:
            self.offer(Plan(layouts[0], {}, []))
        elif layouts:
            race(self.district, layouts, budget, self.offer, any_plan=any_plan)

    def offer(self, plan: Plan) -> None:
        judged = evaluate(self.district, plan)
        if judged.faults:
            raise RuntimeError(f"The search made a plan that breaks a rule: {judged.faults[0].kind}")
        riding = sum(ride.seconds for ride in find_rides(self.district, plan))
        rank = (riding, *(judged.totals[name] for name in ("moved_classes", "cost", "buses", "miles")))
        if self.best is None or rank < self.rank:
            self.best, self.rank = plan, rank
            if self.on_plan:
                self.on_plan(self.document())

    def document(self) -> Document:
        plan = self.best or Plan(self.district.classes_today, {}, [])
        return {
            "format": FORMAT,
            "status": "feasible" if self.best else "infeasible" if self.impossible else "unknown",
            **write_plan(self.district, plan),
            "totals": evaluate(self.district, plan).totals,
        }
