# Services for a lake on one machine. They listen on loopback only, and are not set up for production.
#
#   docker compose -f docker-compose.minio.yml up -d                     MinIO, with the bucket `skysafe`
#   docker compose -f docker-compose.minio.yml --profile search up -d    and Elasticsearch with Kibana
#   docker compose -f docker-compose.minio.yml --profile kafka up -d     and a Kafka broker
#
# Each ${VARIABLE} can be set in the environment or in .env.

services:
  minio:
    # MinIO's own images are gone or need a login, so this is the Pigsty project's build. A replacement must
    # honour If-None-Match; skysafe checks that.
    image: ${MINIO_IMAGE:-pgsty/minio:RELEASE.2026-08-04T00-00-00Z}
    command: server /data --console-address :9001
    environment:
      # Not AWS_*: a shell's real AWS keys should not become this server's login.
      MINIO_ROOT_USER: &user ${MINIO_ROOT_USER:-skysafe}
      MINIO_ROOT_PASSWORD: &password ${MINIO_ROOT_PASSWORD:-skysafe-local}
      MINIO_UPDATE: "off"
    ports:
      - 127.0.0.1:${MINIO_PORT:-9000}:9000
      - 127.0.0.1:${MINIO_CONSOLE_PORT:-9001}:9001
    volumes:
      - minio:/data
    healthcheck:
      test: [CMD-SHELL, "mc ready local || curl -fs http://127.0.0.1:9000/minio/health/ready"]
      interval: 5s
      timeout: 5s
      retries: 24
    restart: unless-stopped

  create-bucket:
    # The server's image has the client too.
    image: ${MINIO_CLIENT_IMAGE:-pgsty/minio:RELEASE.2026-08-04T00-00-00Z}
    depends_on:
      minio:
        condition: service_healthy
    environment:
      ACCESS_KEY: *user
      SECRET_KEY: *password
      BUCKET: ${MINIO_BUCKET:-skysafe}
    entrypoint:
      - sh
      - -ec
      - |
        mc alias set lake http://minio:9000 "$$ACCESS_KEY" "$$SECRET_KEY"
        mc mb --ignore-existing "lake/$$BUCKET"

  elasticsearch:
    profiles: [search]
    image: docker.elastic.co/elasticsearch/elasticsearch:${ELASTIC_VERSION:-8.19.4}
    environment:
      discovery.type: single-node
      xpack.security.enabled: "false"
      ingest.geoip.downloader.enabled: "false"
      ES_JAVA_OPTS: -Xms512m -Xmx512m
    ports:
      - 127.0.0.1:${ELASTICSEARCH_PORT:-9200}:9200
    volumes:
      - elasticsearch:/usr/share/elasticsearch/data
    healthcheck:
      test: [CMD, curl, -fs, "http://127.0.0.1:9200/_cluster/health?wait_for_status=yellow&timeout=4s"]
      interval: 10s
      timeout: 5s
      retries: 30
    restart: unless-stopped

  kibana:
    profiles: [search]
    image: docker.elastic.co/kibana/kibana:${ELASTIC_VERSION:-8.19.4}
    depends_on:
      elasticsearch:
        condition: service_healthy
    environment:
      ELASTICSEARCH_HOSTS: http://elasticsearch:9200
      TELEMETRY_OPTIN: "false"
    ports:
      - 127.0.0.1:${KIBANA_PORT:-5601}:5601
    healthcheck:
      test: [CMD, curl, -fs, "http://127.0.0.1:5601/api/status"]
      interval: 10s
      timeout: 5s
      retries: 30
    restart: unless-stopped

  kafka:
    profiles: [kafka]
    image: ${KAFKA_IMAGE:-apache/kafka:4.1.0}
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      # HOST is for this machine, INTERNAL for other containers.
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:${KAFKA_PORT:-9092},INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    ports:
      - 127.0.0.1:${KAFKA_PORT:-9092}:9092
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 15s
      timeout: 15s
      retries: 12
    restart: unless-stopped

volumes:
  minio:
  elasticsearch:
  kafka:
