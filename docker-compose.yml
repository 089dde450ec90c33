# echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
# docker compose up --build --detach --scale worker=2
name: busbridge

x-busbridge: &busbridge
  build: .
  environment:
    BUSBRIDGE_DATABASE_URL: postgresql://busbridge:${POSTGRES_PASSWORD:?set it in .env, to letters and digits}@postgres:5432/busbridge
    BUSBRIDGE_BROKER_URL: redis://redis:6379/0
    BUSBRIDGE_ALLOWED_HOSTS: ${BUSBRIDGE_ALLOWED_HOSTS:-}
  user: "10001"
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [inside]

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  postgres:
    image: postgres:17
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: busbridge
      POSTGRES_DB: busbridge
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env, to letters and digits}
    volumes:
      - postgres:/var/lib/postgresql/data
    networks: [inside]
    healthcheck:
      # Over TCP: while the image sets up a new database, a temporary server answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=busbridge]
      interval: 5s
      timeout: 3s
      retries: 12

  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    # Snapshots only: a lost message is sent again, while a torn append-only file can stop a start.
    command: [redis-server, --save, "60", "1", --stop-writes-on-bgsave-error, "no"]
    volumes:
      - redis:/data
    networks: [inside]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 3s
      retries: 12

  migrate:
    <<: *busbridge
    command: [busbridge, migrate]
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *busbridge
    # Every address of the container, which is published on the host's loopback alone.
    # Add a key before you publish it any wider.
    command: [busbridge, api, --host, 0.0.0.0, --port, "8000", --allow-keyless]
    restart: unless-stopped
    depends_on: *after-migration
    networks: [inside, outside]
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/healthz", timeout=3)
      interval: 10s
      timeout: 5s
      start_period: 20s

  worker:
    <<: *busbridge
    command: [busbridge, worker]
    restart: unless-stopped
    depends_on: *after-migration
    healthcheck:
      test: [CMD, busbridge, worker, --check]
      interval: 30s
      timeout: 10s
      start_period: 120s

networks:
  inside:
    internal: true
  outside: {}

volumes:
  postgres: {}
  redis: {}
