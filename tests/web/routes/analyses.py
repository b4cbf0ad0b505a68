from tests.support.routes import ACTION, PAGE

ARGUMENTS = {
    "analysis_id": lambda analysis: analysis.pk,
    "kind": "buses",
}
ROUTES = {
    "analyses:detail": PAGE,
    "analyses:index": PAGE,
    "analyses:longer": ACTION,
    "analyses:progress": PAGE,
    "analyses:start": ACTION,
    "analyses:start_from_plan": ACTION,
    "analyses:stop": ACTION,
}
