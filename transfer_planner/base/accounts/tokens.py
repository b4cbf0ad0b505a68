"""API tokens. Only a hash is stored, so a copy of the database opens nothing."""

import hashlib
import secrets
from datetime import timedelta

from django.utils import timezone

from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import Token, User

PREFIX = "tp_"
HINT_LENGTH = len(PREFIX) + 4
# Noting every use would turn each API read into a write.
LAST_USE_PRECISION = timedelta(minutes=10)


@writes
def create_token(user: User, name: str) -> tuple[Token, str]:
    """The row and its secret, which cannot be had again."""
    secret = PREFIX + secrets.token_hex(24)
    token = Token.objects.create(
        district_id=user.district_id, user=user, name=name, digest=_digest(secret), hint=secret[:HINT_LENGTH]
    )
    audit.record(user, "token.create", token, name)
    return token, secret


def user_for_token(secret: str) -> User | None:
    """None if the token is unknown or revoked, or its owner is deactivated."""
    usable = Token.objects.filter(revoked_at=None, user__is_active=True).select_related("user__district")
    token = usable.filter(digest=_digest(secret)).first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user


@writes
def revoke_token(actor: User, token: Token) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(actor, "token.revoke", token, f"{token.name}, of {token.user}")


def _digest(secret: str) -> str:
    # 192 random bits cannot be guessed, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
