# Mudline on one host: Prefect on PostgreSQL, a Dask scheduler, workers and a shared store.
#
#   export STUDIES=/path/to/studies MUDLINE_LOGIN=user:password POSTGRES_PASSWORD=secret
#   docker compose -f deploy/compose.yaml up --build --scale worker=4
#
# The UI is at http://127.0.0.1:4200. The folder of studies must be writable by user 1000.
name: mudline

x-mudline: &mudline
  image: mudline
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  init: true

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: prefect
      POSTGRES_DB: prefect
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password of letters and digits}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck: {test: [CMD, pg_isready, --host, 127.0.0.1, --username, prefect], interval: 2s, retries: 30}
    networks: [inside]

  scheduler:
    <<: *mudline
    command: [dask, scheduler, --no-dashboard]
    networks: [inside]

  worker:
    <<: *mudline
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-dashboard]
    deploy: {replicas: 2}
    volumes: ["store:/store"]
    depends_on: [scheduler]
    networks: [inside]

  service:
    <<: *mudline
    command: [mudline, serve, /studies, --host, 0.0.0.0, --cluster, "tcp://scheduler:8786", --store, /store]
    environment:
      PREFECT_SERVER_API_AUTH_STRING: ${MUDLINE_LOGIN:?give the login as user:password}
      PREFECT_SERVER_DATABASE_CONNECTION_URL: postgresql+asyncpg://prefect:${POSTGRES_PASSWORD}@database/prefect
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:4200/api/health', timeout=10)"]
      interval: 30s
      timeout: 15s
      start_period: 5m
    ports: ["127.0.0.1:4200:4200"]
    volumes: ["${STUDIES:?give the folder of studies}:/studies", "store:/store"]
    depends_on:
      database: {condition: service_healthy}
      worker: {condition: service_started}
    networks: [inside, outside]

# Whoever reaches a Dask scheduler can run code on it, so it stays on a network with no way in.
networks:
  inside: {internal: true}
  outside: {}

volumes:
  database: {}
  store: {}
