from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from transfer_planner.base.accounts.models import District, User

KEY_LENGTH = 200
# No key that is sent starts with this, as keys are ASCII.
MASKED = "§"


class IdempotencyKey(models.Model):
    """The answer that a POST got, kept so that a retry gets it too."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=KEY_LENGTH)
    fingerprint = models.CharField(max_length=64)
    answer = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    personal_columns = ("key", "fingerprint", "answer")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="key_once_per_user")]

    def __str__(self) -> str:
        return self.key


def masked(key: str) -> str:
    return MASKED + salted_hmac("idempotency", key, algorithm="sha256").hexdigest()


def forget_requests(district: District, **_: object) -> None:
    """A key may be made of a student ID. It stays masked, so that a late retry is refused."""
    keys = IdempotencyKey.objects.filter(user__district=district)
    rows = list(keys.exclude(key__startswith=MASKED).only("key"))
    for row in rows:
        row.key = masked(row.key)
    keys.bulk_update(rows, ["key"], batch_size=500)
    keys.update(fingerprint="", answer={})
