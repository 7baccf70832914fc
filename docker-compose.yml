# The service on Postgres and Redis; see docs/clusters.md.
#
#   scripts/make-secrets
#   docker compose up --build --detach --scale worker=4

x-database: &database
  FAIRORIENT_DATABASE_URL: postgresql://fairorient@postgres:5432/fairorient
  PGPASSWORD: ${POSTGRES_PASSWORD:?run scripts/make-secrets}

x-broker: &broker
  FAIRORIENT_BROKER_URL: redis://:${REDIS_PASSWORD:?run scripts/make-secrets}@redis:6379/0

x-fairorient: &fairorient
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-often: &often
  interval: 5s
  timeout: 10s
  retries: 12

services:
  postgres:
    image: postgres:17
    command: [postgres, -c, max_connections=400]
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: fairorient
      POSTGRES_DB: fairorient
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run scripts/make-secrets}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *often
      # Over TCP, since the server that first makes the database listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fairorient]

  redis:
    image: redis:7.4
    user: redis
    # The password goes in by standard input, where no list of processes shows it.
    command:
      - sh
      - -c
      - |
        exec redis-server - --bind 0.0.0.0 --port 6379 --appendonly yes --maxmemory-policy noeviction <<END
        requirepass $$REDISCLI_AUTH
        END
    restart: unless-stopped
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run scripts/make-secrets}
    volumes: ["redis:/data"]
    healthcheck:
      <<: *often
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  migrate:
    <<: *fairorient
    command: [fairorient, migrate]
    restart: "no"
    environment: *database
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *fairorient
    command: [fairorient, up, --host, 0.0.0.0, --port, "8000", --workers, "0", --no-flower]
    environment:
      <<: [*database, *broker]
      FAIRORIENT_TOKEN: ${FAIRORIENT_TOKEN:?run scripts/make-secrets}
      FAIRORIENT_MAX_BODY: ${FAIRORIENT_MAX_BODY:-}
      FAIRORIENT_MAX_EDGES: ${FAIRORIENT_MAX_EDGES:-}
    ports: ["127.0.0.1:${API_PORT:-8000}:8000"]
    depends_on:
      migrate: {condition: service_completed_successfully}
      redis: {condition: service_healthy}
    healthcheck:
      <<: *often
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]

  worker:
    <<: *fairorient
    command: [fairorient, worker, --concurrency, "${WORKER_PROCESSES:-1}"]
    environment:
      <<: [*database, *broker]
      FAIRORIENT_CHUNK_PAIRS: ${FAIRORIENT_CHUNK_PAIRS:-}
    depends_on:
      migrate: {condition: service_completed_successfully}
      redis: {condition: service_healthy}
    healthcheck:
      # Healthy while the store hears from a worker of this container.
      test: [CMD-SHELL, 'fairorient status | grep -q "^Worker .*@$$(uname -n):"']
      interval: 30s
      timeout: 30s
      start_period: 5m

  flower:
    <<: *fairorient
    command: [fairorient, flower, --host, 0.0.0.0, --port, "5555"]
    environment:
      <<: *broker
      FAIRORIENT_FLOWER_PASSWORD: ${FAIRORIENT_FLOWER_PASSWORD:?run scripts/make-secrets}
    ports: ["127.0.0.1:${FLOWER_PORT:-5555}:5555"]
    depends_on:
      redis: {condition: service_healthy}
    healthcheck:
      <<: *often
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:5555/healthcheck')"]

volumes:
  postgres:
  redis:
