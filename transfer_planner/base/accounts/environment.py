"""The settings for e-mail and single sign-on. `settings` imports this, so it imports no model."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

PREFIX = "TRANSFER_PLANNER_"
LOOPBACK = ("127.0.0.1", "localhost", "::1")
SMTP_PORTS = {"starttls": 587, "tls": 465, "none": 25}


@dataclass(frozen=True)
class Provider:
    label: str
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)


@dataclass(frozen=True)
class MailServer:
    host: str = ""
    port: int = 25
    security: str = "none"
    user: str = ""
    password: str = field(default="", repr=False)
    sender: str = ""


def oidc_providers(environment: Mapping[str, str]) -> dict[str, Provider]:
    """One for each NAME in TRANSFER_PLANNER_OIDC_<NAME>_ISSUER, by that name in lower case."""
    pattern = re.compile(PREFIX + r"OIDC_([A-Z0-9_]+)_(?:ISSUER|CLIENT_ID|CLIENT_SECRET)")
    names = {found[1] for key, value in environment.items() if value and (found := pattern.fullmatch(key))}
    return {name.lower(): _provider(environment, name) for name in sorted(names)}


def mail_server(environment: Mapping[str, str]) -> MailServer:
    """With no host, nothing is sent."""
    if not (host := environment.get(PREFIX + "SMTP_HOST")):
        return MailServer()
    security = environment.get(PREFIX + "SMTP_SECURITY") or "starttls"
    if security not in SMTP_PORTS:
        raise ImproperlyConfigured(f"{PREFIX}SMTP_SECURITY must be starttls, tls or none, not {security!r}.")
    port = environment.get(PREFIX + "SMTP_PORT") or str(SMTP_PORTS[security])
    if not port.isdecimal() or int(port) > 65535:
        raise ImproperlyConfigured(f"{PREFIX}SMTP_PORT must be a port number, not {port!r}.")
    user, password = (environment.get(f"{PREFIX}SMTP_{part}", "") for part in ("USER", "PASSWORD"))
    return MailServer(host, int(port), security, user, password, _required(environment, "MAIL_FROM"))


def _provider(environment: Mapping[str, str], name: str) -> Provider:
    issuer, client_id, secret = (
        _required(environment, f"OIDC_{name}_{part}") for part in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")
    )
    address = urlsplit(issuer)
    if address.scheme != "https" and not (address.scheme == "http" and address.hostname in LOOPBACK):
        raise ImproperlyConfigured(f"{PREFIX}OIDC_{name}_ISSUER must start with https://.")
    return Provider(name.replace("_", " ").title(), issuer, client_id, secret)


def _required(environment: Mapping[str, str], name: str) -> str:
    if not (value := environment.get(PREFIX + name)):
        raise ImproperlyConfigured(f"{PREFIX}{name} must be set too.")
    return value
