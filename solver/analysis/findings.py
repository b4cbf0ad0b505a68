"""What an analysis shows, in a sentence or two."""

from solver.analysis import questions
from solver.analysis.questions import Question, Study, dollars
from solver.model.document import PlanDoc
from solver.model.units import counted, spoken_dollars, spoken_minutes

Answer = tuple[Question, PlanDoc]
Answers = list[Answer]


def finding(study: Study, answers: list[questions.Answer], unsettled: int) -> str:
    """Points are compared only when every one has had its time."""
    tried = [(question, plan) for question, plan, _ in answers]
    solved = [answer for answer in tried if "reasons" not in answer[1]]
    if not study.problem.pairs:
        return "No child needs a transfer bus."
    if unsettled:
        sentence = f"There was too little time to tell for {counted(unsettled, 'choice')}."
        return f"{sentence} {_the_best(study, solved, 'so far')}" if solved else sentence
    if not solved:
        return "No plan was found for any of the choices tried."
    if against_today := {"extra": _of_extra, "worth": _of_worth, "changes": _of_changes}.get(study.kind):
        [today] = (plan for question, plan in tried if question.value == "")
        return against_today(study, today, [answer for answer in tried if answer[0].value != ""])
    tell = {"buses": _of_buses, "hubs": _of_hubs, "ready": _of_ready, "strategies": _of_strategies}
    return tell[study.kind](study, solved)


def _late(plan: PlanDoc) -> int:
    return round(plan["totals"]["max_late_minutes"] * 60)


def _best(study: Study, answers: Answers) -> Answer:
    """Of numbers of buses, it is the fewest that do as well, though more may save a mile."""
    terms = 2 if study.kind == "buses" and study.options.objective != "miles" else None
    return min(answers, key=lambda answer: study.standing(answer[1])[:terms])


def _saving(study: Study, before: PlanDoc, after: PlanDoc) -> str:
    """What `after` saves, such as "1 bus and 7 miles", and what it adds in return."""
    old, new, aim = before["totals"], after["totals"], study.options.objective
    buses, miles = old["buses"] - new["buses"], round(old["miles"] - new["miles"], 1)
    money, late = round(dollars(before) - dollars(after), 2), _late(before) - _late(after)
    children = old["late_students"] - new["late_students"]
    changes = [
        (money * (aim in ("cost", "on_time")), spoken_dollars(abs(money))),
        (buses, counted(abs(buses), "bus", "buses")),
        (miles, counted(abs(miles), "mile")),
        (children, counted(abs(children), "late arrival"))
        if aim == "on_time"
        else (late, f"{spoken_minutes(abs(late))} of lateness"),
    ]
    saved = _listed([words for change, words in changes if change > 0])
    added = _listed([words for change, words in changes if change < 0])
    return f"{saved}, though it adds {added}" if saved and added else saved


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _of_buses(study: Study, solved: Answers) -> str:
    (smallest, first), (enough, best) = solved[0], _best(study, solved)
    result = f"children are up to {spoken_minutes(_late(best))} late" if _late(best) else "nobody is late"
    fleet = counted(best["totals"]["buses"], "bus", "buses")
    sentences = [f"With {fleet}, {result} and the buses drive {best['totals']['miles']:,.1f} miles."]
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
        if saving := _saving(study, allowed_plan, plan):
            sentences.append(f"{school.label} would save {saving}, if it could be one.")
    return " ".join(sentences)


def _of_ready(study: Study, solved: Answers) -> str:
    cause = "the ordinary buses came" if study.options.period == "morning" else "school let out"
    today = next((plan for question, plan in solved if question.value == 0), None)
    sooner = [answer for answer in solved if int(answer[0].value) < 0]
    on_time = [question for question, plan in sooner if not _late(plan)]
    if today is None and sooner:
        return (
            f"No plan was found with the existing times. If {cause} {sooner[0][0].label}, there would be one."
        )
    if today is None or not sooner:
        return "Too few of the times were tried to compare them."
    if _late(today) and on_time:
        return f"If {cause} {on_time[0].label}, nobody would be late."
    fewer_buses = [answer for answer in sooner if answer[1]["totals"]["buses"] < today["totals"]["buses"]]
    question, plan = fewer_buses[0] if fewer_buses and not _late(today) else _best(study, sooner)
    saving = _saving(study, today, plan)
    return (
        f"If {cause} {question.label}, it would save {saving}."
        if saving
        else "Sooner times would save nothing."
    )


def _the_best(study: Study, solved: Answers, when: str) -> str:
    question, plan = _best(study, solved)
    size = f"{counted(plan['totals']['buses'], 'bus', 'buses')} and {plan['totals']['miles']:,.1f} miles"
    choice = f"with {question.label}" if study.kind == "strategies" else f"for “{question.label}”"
    return f"The best plan {when}, {choice}, takes {size}."


def _of_strategies(study: Study, solved: Answers) -> str:
    sentence = _the_best(study, solved, "found")
    staying = [answer for answer in solved if not answer[1]["totals"]["changing_students"]]
    saving = _saving(study, _best(study, staying)[1], _best(study, solved)[1]) if staying else ""
    return f"{sentence} Letting children change bus saves {saving}." if saving else sentence


def _of_extra(study: Study, today: PlanDoc, others: Answers) -> str:
    question, plan = _best(study, others) if others else (None, today)
    if question and "reasons" in today:
        return f"No plan was found with the existing vehicles. With {question.label}, there is one."
    if question and (saving := _saving(study, today, plan)):
        return f"With {question.label}, each {study.options.period} would save {saving}."
    return "One more vehicle saved nothing, whichever kind it was."


def _of_worth(study: Study, today: PlanDoc, others: Answers) -> str:
    needed = [question.label for question, plan in others if "reasons" in plan]
    rest = [answer for answer in others if "reasons" not in answer[1]]
    savings = [
        (question, _saving(study, plan, today))
        for question, plan in sorted(rest, key=lambda answer: study.standing(answer[1]), reverse=True)
    ]
    sentences = [f"No plan was found for {_listed([f'“{label}”' for label in needed])}."] if needed else []
    if savings and savings[0][1]:
        (question, saving), among = savings[0], "the rest" if needed else "all the vehicles"
        name, period = question.facts["name"], study.options.period
        sentences.append(f"Of {among}, {name} is worth the most: each {period} it saves {saving}.")
    if spare := [question.facts["name"] for question, saving in savings if not saving]:
        sentences.append(
            f"At no cost, you could do without {'any one of ' * (len(spare) > 1)}{_listed(spare)}."
        )
    return " ".join(sentences)


def _of_changes(study: Study, free: PlanDoc, others: Answers) -> str:
    sentences = []
    for question, plan in reversed(others):
        if "reasons" in plan:
            sentences.append(f"No plan was found with {question.facts['name']} on one bus.")
        elif saving := _saving(study, plan, free):
            price = saving.replace("though it adds", "though it saves")
            sentences.append(f"Keeping {question.facts['name']} on one bus adds {price}.")
        else:
            sentences.append(f"Keeping {question.facts['name']} on one bus costs nothing.")
    if not any(row.grade for row in study.problem.scenario.demand):
        sentences.append("To price it for kindergartners alone, give the transfers their grades.")
    return " ".join(sentences)
