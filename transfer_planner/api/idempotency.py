"""A POST that is sent again with the same Idempotency-Key does its work once."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from solver import InputError
from transfer_planner.api.base import Route
from transfer_planner.api.errors import Refusal
from transfer_planner.api.models import KEY_LENGTH, IdempotencyKey, masked
from transfer_planner.base.accounts.locks import locked

HEADER = "Idempotency-Key"
KEPT_FOR = timedelta(hours=24)
PARAMETER = OpenApiParameter(
    HEADER,
    location=OpenApiParameter.HEADER,
    description="Any text that is new for each request, such as a UUID. A retry gets the first answer.",
)


def idempotent(post: Callable[..., Response]) -> Callable[..., Response]:
    @extend_schema(parameters=[PARAMETER])
    @wraps(post)
    def once(view: Route, request: Request, **ids: Any) -> Response:
        if not (key := request.headers.get(HEADER)):
            return post(view, request, **ids)
        if not re.fullmatch(f"[ -~]{{1,{KEY_LENGTH}}}", key):
            raise InputError(HEADER, f"must be at most {KEY_LENGTH} printable ASCII characters")
        asked = json.dumps([request.path, request.data], sort_keys=True)
        fingerprint = hashlib.sha256(asked.encode()).hexdigest()
        IdempotencyKey.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
        # The key and the work commit together. A twin request waits at the unique key, then replays.
        with locked(view.user):
            row, is_new = IdempotencyKey.objects.get_or_create(
                user=view.user, key__in=[key, masked(key)], defaults={"key": key, "fingerprint": fingerprint}
            )
            if not is_new:
                return _replay(row, fingerprint)
            response = post(view, request, **ids)
            # As it is sent, since an answer may hold dates.
            sent = json.loads(json.dumps(response.data, cls=JSONEncoder))
            row.answer = {"data": sent, "status": response.status_code}
            row.save(update_fields=["answer"])
        return response

    return once


def _replay(row: IdempotencyKey, fingerprint: str) -> Response:
    if row.fingerprint != fingerprint:
        raise Refusal(409, "key_reused", f"This {HEADER} was used for a different request. Send a new one.")
    return Response(**row.answer, headers={"Idempotent-Replayed": "true"})
