"""What every route does alike. The REST_FRAMEWORK setting names these classes."""

from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any

from django.conf import settings
from django.core.cache.backends.locmem import LocMemCache
from rest_framework import authentication, pagination, parsers, permissions, throttling
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from solver import InputError
from solver.inner import MAX_FILE_BYTES, parse_json
from transfer_planner.base.accounts.models import User
from transfer_planner.base.accounts.tokens import user_for_token

if TYPE_CHECKING:
    from rest_framework.views import APIView


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        if (user := user_for_token(key)) is None:
            raise AuthenticationFailed("This token is unknown or revoked, or its user was deactivated.")
        return user, None


class ViewersOnlyRead(permissions.BasePermission):
    message = "Only a planner or an admin can do this."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        user = request.user
        return isinstance(user, User) and (request.method in permissions.SAFE_METHODS or user.can_plan)


class DocumentParser(parsers.BaseParser):
    """Reads a body as the commands read a file, with the same limits and messages."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            return parse_json(stream.read(MAX_FILE_BYTES + 1))
        except InputError as error:
            raise InputError("", f"The body cannot be read: {error}") from error


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class UserThrottle(throttling.UserRateThrottle):
    # In each web process's memory, so that polling never writes to the database.
    cache = LocMemCache("api-throttle", {"OPTIONS": {"MAX_ENTRIES": 10_000}})

    def get_rate(self) -> str | None:
        return f"{settings.API_REQUESTS_PER_MINUTE}/minute" if settings.API_REQUESTS_PER_MINUTE else None
