"""Logs as one JSON object a line. What a call passes as `extra` becomes fields of its line."""

import json
import logging
import sys
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("transfer_planner.requests")

FORMATS = ("json", "text")
LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
# Django adds `request` and Celery adds `data`. Both can hold secrets.
NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "request", "data"}

_request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
        }
        if request_id := _request_id.get():
            line["request_id"] = request_id
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        extra = {key: value for key, value in vars(record).items() if key not in NOT_FIELDS | line.keys()}
        return json.dumps(line | extra, default=str)


def logging_settings(style: str | None, level: str | None) -> dict[str, Any]:
    style = (style or ("text" if sys.stderr.isatty() else "json")).lower()
    level = (level or "WARNING").upper()
    if style not in FORMATS:
        raise ValueError(f"TRANSFER_PLANNER_LOG_FORMAT must be one of {', '.join(FORMATS)}")
    if level not in LEVELS:
        raise ValueError(f"TRANSFER_PLANNER_LOG_LEVEL must be one of {', '.join(LEVELS)}")
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {
            "json": {"()": JsonFormatter},
            "text": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"},
        },
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": style}},
        "root": {"handlers": ["stderr"], "level": level},
        "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
    }


def log_requests(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        began, request_id = time.monotonic(), uuid.uuid4().hex
        previous = _request_id.set(request_id)
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id
            if logger.isEnabledFor(logging.INFO):
                _log(request, response, time.monotonic() - began)
            return response
        finally:
            _request_id.reset(previous)

    return middleware


def _log(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    # The route, not the path: one-time links carry their secret in the path.
    route = f"/{request.resolver_match.route}" if request.resolver_match else None
    fields = {
        "method": request.method,
        "route": route,
        "status": response.status_code,
        "milliseconds": round(seconds * 1000),
        "client": request.META.get("REMOTE_ADDR"),
    }
    logger.info("%s %s %s", request.method, route or "(no route)", response.status_code, extra=fields)
