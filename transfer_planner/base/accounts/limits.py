"""Limits on tries, kept in the database so that every web process counts together."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from transfer_planner.base.accounts.models import CountedTry


@dataclass(frozen=True)
class Limit:
    name: str
    tries: int
    minutes: int

    def take(self, subject: str) -> bool:
        """Counts a try, or refuses it. Storing before counting holds back tries sent together too."""
        now = timezone.now()
        CountedTry.objects.filter(expires_at__lte=now).delete()
        this = CountedTry.objects.create(
            key=self._key(subject), expires_at=now + timedelta(minutes=self.minutes)
        )
        if self._counted(subject).count() <= self.tries:
            return True
        this.delete()
        return False

    def is_reached(self, subject: str) -> bool:
        return self._counted(subject).count() >= self.tries

    def clear(self, subject: str) -> None:
        self._counted(subject).delete()

    def _counted(self, subject: str) -> QuerySet[CountedTry]:
        return CountedTry.objects.filter(key=self._key(subject), expires_at__gt=timezone.now())

    def _key(self, subject: str) -> str:
        # People type passwords into the name box, so what they typed is not kept.
        return salted_hmac(self.name, subject, algorithm="sha256").hexdigest()


# By name and not by address: a district's staff share one address, and a guesser has many.
SIGN_IN = Limit("sign-in", tries=5, minutes=15)
RESET_MAIL = Limit("reset-mail", tries=3, minutes=60)
