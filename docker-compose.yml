# The cluster on one host: run deploy/make-env once, then `docker compose up --detach --build`.
# It needs Compose 2.26 or later. docs/cluster.md is its manual.
name: windstream

services:
  collector:
    extends: {file: services/collector/compose.yml, service: collector}
    depends_on: [timescaledb, kafka, mosquitto]
  processor:
    extends: {file: services/processor/compose.yml, service: processor}
    depends_on: [timescaledb, kafka]
  fitter:
    extends: {file: services/fitter/compose.yml, service: fitter}
    depends_on: [timescaledb]
  notifier:
    extends: {file: services/notifier/compose.yml, service: notifier}
    depends_on: [timescaledb]
  api:
    extends: {file: services/api/compose.yml, service: api}
    depends_on: [timescaledb]

  timescaledb:
    image: timescale/timescaledb:2.28.3-pg17
    restart: unless-stopped
    # Each service may hold about 16 connections.
    command: [postgres, -c, max_connections=200, -c, timescaledb.telemetry_level=off]
    shm_size: 512mb
    stop_grace_period: 1m
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run deploy/make-env}
      DATABASE_PASSWORD: ${DATABASE_PASSWORD:?run deploy/make-env}
      READER_PASSWORD: ${READER_PASSWORD:?run deploy/make-env}
    volumes:
      - timescaledb:/var/lib/postgresql/data
      - ./deploy/timescaledb/roles.sql:/docker-entrypoint-initdb.d/100_roles.sql:ro
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 10s
      start_period: 1m

  kafka:
    image: apache/kafka:3.9.1
    restart: unless-stopped
    stop_grace_period: 1m
    env_file: deploy/kafka/broker.env
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "localhost:9092"]
      interval: 30s
      timeout: 20s
      start_period: 1m

  mosquitto:
    image: eclipse-mosquitto:2.0.22
    restart: unless-stopped
    command: [sh, /mosquitto/config/start]
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?run deploy/make-env}
    volumes:
      - mosquitto:/mosquitto/data
      - ./deploy/mosquitto/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - ./deploy/mosquitto/start:/mosquitto/config/start:ro
    healthcheck:
      test: [CMD-SHELL, 'mosquitto_sub -u windstream -P "$$MQTT_PASSWORD" -t health -E']
      interval: 30s
      start_period: 10s

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    secrets: [api_token]
    volumes:
      - prometheus:/prometheus
      - ./deploy/prometheus:/etc/prometheus:ro
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/ready"]
      interval: 30s
      start_period: 30s

  grafana:
    image: grafana/grafana:12.1.1
    restart: unless-stopped
    depends_on: [prometheus, timescaledb]
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run deploy/make-env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/windstream.json
      READER_PASSWORD: ${READER_PASSWORD:?run deploy/make-env}
    volumes:
      - grafana:/var/lib/grafana
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]
      interval: 30s
      start_period: 1m

secrets:
  api_token:
    environment: API_TOKEN

volumes:
  timescaledb:
  kafka:
  mosquitto:
  prometheus:
  grafana:
