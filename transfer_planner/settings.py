"""Settings, all taken from the environment. docs/running/operations.md lists the variables."""

import gc
import os
from pathlib import Path
from urllib.parse import urlsplit

import dj_database_url
import django_stubs_ext
from csp.constants import NONCE, NONE, SELF
from tzlocal import get_localzone_name

from transfer_planner.base.accounts.environment import mail_server, oidc_providers
from transfer_planner.base.core.data_folder import open_data_folder, stored_secret_key
from transfer_planner.base.core.logs import logging_settings
from transfer_planner.base.jobs.environment import broker_url
from transfer_planner.scenarios.addresses.environment import geocoder_url

# Lets annotations such as ModelForm[Scenario] be evaluated.
django_stubs_ext.monkeypatch()
# At Python's own threshold, a tenth of a start or a migration goes on collecting.
gc.set_threshold(20_000)

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates, static files and docs inside the package; a checkout keeps them beside it.
ASSETS_DIR = PACKAGE_DIR.parent if (PACKAGE_DIR.parent / "manage.py").exists() else PACKAGE_DIR
DATA_DIR = open_data_folder()

DEBUG = os.environ.get("TRANSFER_PLANNER_DEBUG") == "1"
SECRET_KEY = os.environ.get("TRANSFER_PLANNER_SECRET_KEY") or stored_secret_key(DATA_DIR)
PUBLIC_HOSTS = os.environ.get("TRANSFER_PLANNER_HOSTS", "").replace(",", " ").split()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *PUBLIC_HOSTS]

# Production: a proxy in front ends TLS.
if (_https := os.environ.get("TRANSFER_PLANNER_HTTPS") or "0") not in ("0", "1"):
    raise ValueError("TRANSFER_PLANNER_HTTPS must be 1 or 0")
HTTPS = _https == "1"
if HTTPS and not PUBLIC_HOSTS:
    raise ValueError("TRANSFER_PLANNER_HTTPS needs the site's name in TRANSFER_PLANNER_HOSTS")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if HTTPS else 0
SECURE_REDIRECT_EXEMPT = ["^healthz$"]

INSTALLED_APPS = [
    "transfer_planner.navigation",
    "transfer_planner.api",
    "transfer_planner.advice.special_needs",
    "transfer_planner.advice.placement",
    "transfer_planner.base.operations",
    "transfer_planner.year.riding",
    "transfer_planner.year.cards",
    "transfer_planner.year.today",
    "transfer_planner.year.reports",
    "transfer_planner.year.replanning",
    "transfer_planner.year.remedies",
    "transfer_planner.year.delays",
    "transfer_planner.year.children",
    "transfer_planner.year.publishing",
    "transfer_planner.plans.comparing",
    "transfer_planner.plans.analyses",
    "transfer_planner.plans.workbench",
    "transfer_planner.scenarios.imports",
    "transfer_planner.scenarios.addresses",
    "transfer_planner.plans.planning",
    "transfer_planner.scenarios.travel",
    "transfer_planner.scenarios.district",
    "transfer_planner.scenarios.calendar",
    "transfer_planner.base.jobs",
    "transfer_planner.base.accounts",
    "transfer_planner.base.core",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "csp",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "leaflet",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "transfer_planner.base.core.logs.log_requests",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "transfer_planner.api.errors.keep_error_shape",
    "transfer_planner.base.core.middleware.refuse_oversized_requests",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "transfer_planner.base.accounts.middleware.SignInRequiredMiddleware",
    "transfer_planner.base.accounts.zones.ZoneMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "transfer_planner.base.accounts.once.OnceMiddleware",
    "transfer_planner.year.publishing.deleting.ExplainRefusedDeletion",
    "transfer_planner.navigation.menus.remember_scenario",
]

ROOT_URLCONF = "transfer_planner.urls"
WSGI_APPLICATION = "transfer_planner.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["transfer_planner.base.core.templatetags.tickets"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]
FORM_RENDERER = "transfer_planner.base.core.forms.FormRenderer"

STATIC_URL = "static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# Served from where they were installed, so there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True

if database_url := os.environ.get("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.parse(database_url, conn_max_age=60, conn_health_checks=True)}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "db.sqlite3")}}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # A new connection reads the whole schema, which costs more than a small request does.
    DATABASES["default"]["CONN_MAX_AGE"] = 60
    # Readers never wait, and writers queue for their turn instead of failing half way through.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CELERY_BROKER_URL = broker_url(os.environ, DATA_DIR)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
# Heavy work runs in subprocesses, so threads are enough, and they behave alike on every system.
CELERY_WORKER_POOL = "threads"
CELERY_WORKER_CONCURRENCY = int(os.environ.get("TRANSFER_PLANNER_JOBS_AT_ONCE") or 2)
# A worker takes a message only when it has a free thread. A prefetch count would do that too, but each
# acknowledgement that fails while Redis is down uses up one of its places for good.
CELERY_WORKER_DISABLE_PREFETCH = CELERY_BROKER_URL.startswith("redis")
CELERY_WORKER_PREFETCH_MULTIPLIER = 0 if CELERY_WORKER_DISABLE_PREFETCH else 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
WORKER_ALIVE_FILE = os.environ.get("TRANSFER_PLANNER_ALIVE_FILE", "")

# docs/running/jobs.md explains these.
JOB_HEARTBEAT_SECONDS = float(os.environ.get("TRANSFER_PLANNER_HEARTBEAT_SECONDS") or 5)
JOB_RECOVERY_SECONDS = float(os.environ.get("TRANSFER_PLANNER_RECOVERY_SECONDS") or 4 * JOB_HEARTBEAT_SECONDS)
JOB_MEMORY_MB = int(os.environ.get("TRANSFER_PLANNER_JOB_MEMORY_MB") or 2048)
SOLVER_THREADS = int(os.environ.get("TRANSFER_PLANNER_SOLVER_THREADS") or 0) or None

WEB_PROCESSES = int(os.environ.get("TRANSFER_PLANNER_WEB_PROCESSES") or min(4, os.cpu_count() or 1))

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:sign_in"
CSRF_FAILURE_VIEW = "transfer_planner.base.accounts.held.csrf_failure"
LOGIN_REDIRECT_URL = "district:scenarios"
OIDC_PROVIDERS = oidc_providers(os.environ)

_mail = mail_server(os.environ)
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.security == "starttls", _mail.security == "tls"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = _mail.sender

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "transfer_planner.api.policies.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["transfer_planner.api.policies.ViewersOnlyRead"],
    "DEFAULT_THROTTLE_CLASSES": ["transfer_planner.api.policies.UserThrottle"],
    "DEFAULT_PARSER_CLASSES": ["transfer_planner.api.policies.DocumentParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "transfer_planner.api.policies.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "transfer_planner.api.schema.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "transfer_planner.api.errors.handle",
    # An error may quote a character that UTF-8 cannot hold.
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Transfer Planner",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "AUTHENTICATION_WHITELIST": ["transfer_planner.api.policies.TokenAuthentication"],
    "POSTPROCESSING_HOOKS": ["transfer_planner.api.schema.add_shapes_and_errors"],
}
# For each user. 0 means no limit.
API_REQUESTS_PER_MINUTE = int(os.environ.get("TRANSFER_PLANNER_API_REQUESTS_PER_MINUTE") or 6000)

# Above any sheet's size. In a temporary file, a list of children would outlast a crash and a purge.
FILE_UPLOAD_MAX_MEMORY_SIZE = 26 * 2**20
# The hubs form sends up to two boxes for each school.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

# Empty unless the operator turns address look-up on. See docs/running/look-up.md.
GEOCODER_URL = geocoder_url(os.environ)

# An empty address turns the street map off.
MAP_TILE_URL = os.environ.get("TRANSFER_PLANNER_TILE_URL", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
MAP_TILE_CREDIT = os.environ.get(
    "TRANSFER_PLANNER_TILE_CREDIT",
    '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
)
_tiles = urlsplit(MAP_TILE_URL.replace("{s}", "*"))
_tile_origins = [f"{_tiles.scheme}://{_tiles.netloc}"] if _tiles.netloc else []

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "script-src": [SELF, NONCE],
        "img-src": [SELF, "data:", *_tile_origins],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

LANGUAGE_CODE = "en-us"
TIME_ZONE = os.environ.get("TRANSFER_PLANNER_TIME_ZONE") or get_localzone_name() or "UTC"

LOGGING = logging_settings(
    os.environ.get("TRANSFER_PLANNER_LOG_FORMAT"), os.environ.get("TRANSFER_PLANNER_LOG_LEVEL")
)
