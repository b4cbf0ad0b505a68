"""A request for one download, checked against what its user may see."""

from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpResponse, QueryDict
from django.utils.cache import add_never_cache_headers

from solver import InputError
from transfer_planner.base.accounts.models import User
from transfer_planner.base.accounts.roles import REFUSALS, Ability
from transfer_planner.base.core.downloads import attachment
from transfer_planner.papers.parts import File
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.reports import catalogue
from transfer_planner.year.reports.board import files as board
from transfer_planner.year.reports.board.forms import AssumptionsForm
from transfer_planner.year.reports.content.edition import Edition, Published, draft


def printable_versions(user: User) -> QuerySet[Publication]:
    """An office's too, as an `Order` keeps it to its own school."""
    return Publication.objects.filter(district=user.district_id)


@dataclass
class Order:
    user: User
    source: Publication | Plan
    name: str = catalogue.EVERYTHING
    affected: bool = False
    school: str | None = None
    assumptions: str = ""

    def __post_init__(self) -> None:
        if not self.user.can_read_district:
            if self.school not in (None, self.user.school_key):
                raise PermissionDenied(REFUSALS[Ability.READ_DISTRICT])
            self.school = self.user.school_key

    @property
    def district_id(self) -> int:
        return self.user.district_id

    @cached_property
    def edition(self) -> Edition:
        if isinstance(self.source, Plan):
            return draft(self.source)
        return Published(self.source, self.user, self.school)

    @cached_property
    def composer(self) -> catalogue.Composer:
        return catalogue.Composer(self.edition, school=self.school, affected=self.affected)

    @property
    def is_zip(self) -> bool:
        return self.name == catalogue.EVERYTHING

    @property
    def entries(self) -> list[catalogue.Entry]:
        offered = catalogue.offered(
            draft=isinstance(self.source, Plan),
            school=self.school,
            affected=self.affected,
            names=self.user.can_see_names,
        )
        return [entry for entry in offered if self.is_zip or entry.name == self.name]

    def check(self) -> None:
        if isinstance(self.source, Plan) and not self.source.has_routes:
            raise InputError("", "This plan has no routes to print.")
        if self.school is not None and self.school not in self.edition.schools:
            raise Http404("This version has no such school.")
        if self.name == "children.csv" and not self.user.can_see_names:
            raise PermissionDenied(REFUSALS[Ability.SEE_NAMES])
        if not self.entries and not self.user.can_read_district:
            raise PermissionDenied(REFUSALS[Ability.READ_DISTRICT])
        if not self.entries:
            raise InputError("", "This file is not made for a draft, for one school or for changes only.")

    def files(self) -> list[File]:
        """A ZIP leaves out the files that would be empty."""
        if self.assumptions and isinstance(self.source, Plan):
            paper = AssumptionsForm(self.source, QueryDict(self.assumptions)).paper()
            return [board.describe(paper, self.name)]
        files = [self.composer.compose(entry) for entry in self.entries]
        return [file for file in files if catalogue.size(file)] or files[:1]

    @property
    def title(self) -> str:
        words = [
            str(self.source),
            self.school,
            "affected" if self.affected else "",
            self.name.partition(".")[0],
        ]
        return " ".join(filter(None, words))

    @property
    def purpose(self) -> str:
        return f"Exported {self.name} of {self.source}"

    def response(self, content: bytes) -> HttpResponse:
        extension = self.name.rpartition(".")[2]
        response = attachment(content, title=self.title, extension=extension)
        add_never_cache_headers(response)
        return response
