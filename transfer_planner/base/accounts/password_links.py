"""The link with which someone chooses a password, whether they are new or have forgotten it."""

import logging

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from transfer_planner.base.accounts.models import User

logger = logging.getLogger(__name__)


def link_path(person: User) -> str:
    """It stops working when they choose a password or sign in, and after three days."""
    who = urlsafe_base64_encode(str(person.pk).encode())
    return reverse("accounts:choose_password", args=[who, default_token_generator.make_token(person)])


def mail_is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def send(person: User, link: str) -> bool:
    """Whether the mail server took it."""
    body = render_to_string("accounts/password_link.txt", {"person": person, "link": link})
    try:
        send_mail("Choose your Transfer Planner password", body, None, [person.email])
    except (OSError, ValueError) as error:
        logger.error("Could not send a password link to user %s: %s", person.pk, error)
        return False
    return True
