import os

from celery import Celery
from kombu.transport import sqlalchemy as embedded_transport

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "transfer_planner.settings")

# As a transport option this would be passed on to SQLAlchemy, which rejects it.
embedded_transport.Transport.polling_interval = 0.2

app = Celery("transfer_planner", include=["transfer_planner.base.jobs.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
