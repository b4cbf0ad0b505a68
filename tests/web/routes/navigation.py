from tests.support.routes import VIEWER, Route

ARGUMENTS = {"page_name": "using/riders"}
ROUTES = {f"help:{name}": Route(read=VIEWER, office=True, crew=True) for name in ("contents", "page")}
