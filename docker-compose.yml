# Put the two secrets in .env first. docs/running/operations.md has the steps.
name: transfer-planner

x-service: &service
  restart: unless-stopped
  logging:
    driver: local  # which rotates its files

x-environment: &environment
  DATABASE_URL: postgres://planner@postgres/planner
  # Apart from the address, so that it may hold any character.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
  REDIS_URL: redis://redis:6379/0
  TRANSFER_PLANNER_SECRET_KEY: ${TRANSFER_PLANNER_SECRET_KEY:?set it in .env, 50 characters or more}
  TRANSFER_PLANNER_GEOCODER: ${TRANSFER_PLANNER_GEOCODER:-off}
  TRANSFER_PLANNER_LOG_FORMAT: json
  TRANSFER_PLANNER_LOG_LEVEL: ${TRANSFER_PLANNER_LOG_LEVEL:-INFO}

x-application: &application
  <<: *service
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  env_file:
    - path: .env  # every other setting
      required: false
  volumes:
    - data:/data

services:
  # It migrates the database before it serves, so run one.
  web:
    <<: *application
    command: transfer-planner start --host 0.0.0.0 --port 8000 --no-worker
    environment: *environment
    ports:
      - 127.0.0.1:${WEB_PORT:-8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 10s
      start_period: 5m
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy

  worker:
    <<: *application
    command: celery --quiet --app transfer_planner worker --without-gossip --without-mingle
    environment:
      <<: *environment
      TRANSFER_PLANNER_ALIVE_FILE: /tmp/worker-alive
    deploy:
      replicas: ${WORKERS:-1}
    healthcheck:
      test: [CMD-SHELL, 'find "$$TRANSFER_PLANNER_ALIVE_FILE" -mmin -1 | grep -q .']
      interval: 10s
      start_period: 1m
    depends_on:
      web:
        condition: service_healthy

  postgres:
    <<: *service
    image: postgres:17
    command:
      - postgres
      # So that a purge can drop the write-ahead log's old files.
      - --wal_recycle=off
      # A failed statement and its details would put a child's name in the log.
      - --log_min_error_statement=panic
      - --log_error_verbosity=terse
    environment:
      POSTGRES_USER: planner
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, planner]
      interval: 5s
      start_period: 1m

  # It keeps nothing: the database knows which jobs wait, and the workers send them again.
  redis:
    <<: *service
    image: redis:7
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
