"""The report's analyses: one scenario solved several ways, and what the answers show."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from solver.analysis.findings import finding
from solver.analysis.questions import KINDS, Question, Study, point_scenario
from solver.formats.documents import FORMAT
from solver.formats.fields import Field
from solver.formats.settings import read_options
from solver.methods.budget import Budget, new_budget
from solver.methods.incumbent import Checked
from solver.methods.start import start_from
from solver.model.document import Document, PlanDoc, ScenarioDoc, Unchecked
from solver.solving.run import Progress, Solving

__all__ = ["KINDS", "analyse", "point_scenario"]

_FIRST_LOOK_SHARE = 0.15


def analyse(
    scenario: Unchecked,
    kind: str,
    options: Unchecked | None = None,
    *,
    time_limit: float = 30.0,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Document:
    """Solves every point of an analysis within one time limit. Stopping keeps the points that are done.

    A point's plan belongs to `point_scenario(scenario, kind, point["value"])`.
    """
    budget = new_budget(time_limit, seed, threads, iterations, should_stop)
    study = Study(cast(ScenarioDoc, scenario), Field(kind, "kind").choice(KINDS), read_options(options))
    runner = _Runner(budget, on_progress)
    questions = study.questions(runner.usual_fleet)
    answers = runner.answer_all(study, questions)
    return {
        "format": FORMAT,
        "kind": kind,
        "finding": finding(study, answers),
        "complete": len(answers) == len(questions) and not budget.should_stop(),
        "points": [
            {"value": question.value, "label": question.label, **question.facts, "plan": plan}
            for question, plan in study.in_order(answers)
        ],
    }


class _Runner:
    def __init__(self, budget: Budget, on_progress: Callable[[Progress], None] | None) -> None:
        self.budget, self.on_progress = budget, on_progress

    def usual_fleet(self, question: Question) -> int | None:
        """How many buses a quick plan needs."""
        solving = self._solving(question, self.budget.share(_FIRST_LOOK_SHARE), (0, 0), None)
        solving.run()
        return None if solving.incumbent.best is None else solving.incumbent.best.totals.buses

    def answer_all(self, study: Study, questions: list[Question]) -> list[tuple[Question, PlanDoc]]:
        answers, best = [], None
        total, done = sum(question.effort for question in questions), 0.0
        for question in questions:
            if self.budget.should_stop():
                break
            share = self.budget.share(question.effort / (total - done)).with_at_least(0.2)
            span = done / total, (done + question.effort) / total
            solving = self._solving(
                question,
                replace(share, iterations=self.budget.iterations),
                span,
                best if question.follows else None,
            )
            answers.append((question, solving.run()))
            found, done = solving.incumbent.best, done + question.effort
            if found is not None and (best is None or study.kind != "strategies" or found.rank < best.rank):
                best = found
        return answers

    def _solving(
        self, question: Question, budget: Budget, span: tuple[float, float], earlier: Checked | None
    ) -> Solving:
        """An earlier point's plan is a start, so that a looser question never gets a worse answer."""
        problem = question.pose()

        def relay(progress: Progress) -> None:
            if self.on_progress:
                self.on_progress(
                    Progress(f"Trying {question.label}", span[0] + progress.fraction * (span[1] - span[0]))
                )

        start = start_from(problem, earlier.plan, (), 0) if earlier else None
        return Solving(problem, start, budget, relay if self.on_progress else None, explains=False)
