"""What an analysis shows, in a sentence or two."""

from solver.analysis.questions import Answers, Question, Study
from solver.model.document import PlanDoc
from solver.model.units import counted, spoken_minutes

Answer = tuple[Question, PlanDoc]


def finding(study: Study, answers: Answers) -> str:
    solved = [answer for answer in answers if "reasons" not in answer[1]]
    if not study.problem.pairs:
        return "No child needs a transfer bus."
    if not solved:
        return "No plan was found for any of the choices tried."
    tell = {"buses": _of_buses, "hubs": _of_hubs, "ready": _of_ready, "strategies": _of_strategies}
    return tell[study.kind](study, solved)


def _late(plan: PlanDoc) -> int:
    return round(plan["totals"]["max_late_minutes"] * 60)


def _best(study: Study, answers: Answers) -> Answer:
    return min(answers, key=lambda answer: study.standing(answer[1]))


def _saving(before: PlanDoc, after: PlanDoc) -> str:
    """What `after` saves, such as "1 bus and 7 miles", and what it adds in return."""
    old, new = before["totals"], after["totals"]
    changes = [
        (old["buses"] - new["buses"], counted(abs(old["buses"] - new["buses"]), "bus", "buses")),
        (round(old["miles"] - new["miles"], 1), counted(round(abs(old["miles"] - new["miles"]), 1), "mile")),
        (_late(before) - _late(after), f"{spoken_minutes(abs(_late(before) - _late(after)))} of lateness"),
    ]
    saved = " and ".join(words for change, words in changes if change > 0)
    added = " and ".join(words for change, words in changes if change < 0)
    return f"{saved}, though it adds {added}" if saved and added else saved


def _of_buses(study: Study, solved: Answers) -> str:
    (smallest, first), (enough, best) = solved[0], _best(study, solved)
    if study.options.objective == "lateness":
        enough, best = min(solved, key=lambda answer: _late(answer[1]))
    result = f"children are up to {spoken_minutes(_late(best))} late" if _late(best) else "nobody is late"
    sentences = [f"With {enough.label}, {result} and the buses drive {best['totals']['miles']:,.1f} miles."]
    if enough is not smallest:
        late = f"children are up to {spoken_minutes(_late(first))} late and " if _late(first) else ""
        sentences.append(f"With {smallest.label}, {late}they drive {first['totals']['miles']:,.1f} miles.")
    if enough is not solved[-1][0] and (_late(best) or study.options.objective == "miles"):
        sentences.append("More buses did not help.")
    return " ".join(sentences)


def _of_hubs(study: Study, solved: Answers) -> str:
    sentences = []
    for zone in dict.fromkeys(question.facts["zone"] for question, _ in solved):
        own = [answer for answer in solved if answer[0].facts["zone"] == zone]
        eligible = [answer for answer in own if answer[0].facts["eligible"]]
        (school, plan), where = _best(study, own), f" in the {zone} zone" if zone else ""
        if not eligible:
            sentences.append(f"{school.label} would be the best hub{where}, if it could be one.")
            continue
        allowed, allowed_plan = _best(study, eligible)
        ties = sum(study.standing(other) == study.standing(allowed_plan) for _, other in eligible) - 1
        if not allowed_plan["hubs"]:
            sentences.append(f"None of the possible hubs{where} improves on having no hub.")
        elif ties:
            sentences.append(
                f"{allowed.label} ties with {counted(ties, 'other')} as the best of the possible hubs{where}."
            )
        else:
            sentences.append(f"{allowed.label} is the best of the possible hubs{where}.")
        if saving := _saving(allowed_plan, plan):
            sentences.append(f"{school.label} would save {saving}, if it could be one.")
    return " ".join(sentences)


def _of_ready(study: Study, solved: Answers) -> str:
    cause = "the ordinary buses came" if study.options.period == "morning" else "school let out"
    today = next((plan for question, plan in solved if question.value == 0), None)
    sooner = [answer for answer in solved if int(answer[0].value) < 0]
    on_time = [question for question, plan in sooner if not _late(plan)]
    if today is None and sooner:
        return f"No plan was found with today's times. If {cause} {sooner[0][0].label}, there would be one."
    if today is None or not sooner:
        return "Too few of the times were tried to compare them."
    if _late(today) and on_time:
        return f"If {cause} {on_time[0].label}, nobody would be late."
    fewer_buses = [answer for answer in sooner if answer[1]["totals"]["buses"] < today["totals"]["buses"]]
    question, plan = fewer_buses[0] if fewer_buses and not _late(today) else _best(study, sooner)
    saving = _saving(today, plan)
    return (
        f"If {cause} {question.label}, it would save {saving}."
        if saving
        else "Sooner times would save nothing."
    )


def _of_strategies(study: Study, solved: Answers) -> str:
    question, plan = _best(study, solved)
    totals = plan["totals"]
    size = f"{counted(totals['buses'], 'bus', 'buses')} and {totals['miles']:,.1f} miles"
    sentence = f"The best plan found, with {question.label}, takes {size}."
    staying = [answer for answer in solved if not answer[1]["totals"]["changing_students"]]
    saving = _saving(_best(study, staying)[1], plan) if staying else ""
    return f"{sentence} Letting children change bus saves {saving}." if saving else sentence
