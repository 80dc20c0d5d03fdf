# Put POSTGRES_PASSWORD (letters and digits) and GAPMINER_URL in a file .env beside this one. Then:
#   docker compose run --rm web user add NAME
#   docker compose up --detach --scale worker=4
x-gapminer: &gapminer
  build:
    context: ../..
    dockerfile: examples/deploy/Dockerfile
  environment:
    GAPMINER_DATABASE_URL: postgresql://gapminer:${POSTGRES_PASSWORD:?}@postgres/gapminer
    GAPMINER_REDIS_URL: redis://redis:6379/0
    GAPMINER_URL: ${GAPMINER_URL:?}
    GAPMINER_PROXY: "*" # The port is published on loopback alone, for a proxy on the host.
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started
  init: true
  restart: unless-stopped
  stop_grace_period: 45s

services:
  web:
    <<: *gapminer
    command: serve --host 0.0.0.0 --no-worker
    ports:
      - 127.0.0.1:8050:8050
  worker:
    <<: *gapminer
    command: worker
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: gapminer
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username gapminer
      interval: 2s
      retries: 30
    restart: unless-stopped
  redis:
    image: redis:7
    command: redis-server --save ""
    restart: unless-stopped

volumes:
  data:
  postgres:
