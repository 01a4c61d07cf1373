# A Flink cluster of two TaskManagers, each with a Headgate worker, and the service that uses it.
#
#   HEADGATE_TOKEN=$(openssl rand -hex 24) docker compose -f deploy/flink/compose.yaml up --build
#
# Only the service and Flink's page are published, and only on this machine's loopback.
x-flink: &flink
  image: flink:1.20-java17
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      taskmanager.numberOfTaskSlots: 2
      taskmanager.network.sort-shuffle.min-buffers: 64

x-headgate: &headgate
  build: ../..
  # Sinks stage here. Across machines, set HEADGATE_BUCKET on the service instead.
  volumes: [data:/data]
  # A Flink job fails if a worker is gone, and the next attempt needs it back.
  restart: unless-stopped

services:
  jobmanager:
    <<: *flink
    command: jobmanager
    ports: ['127.0.0.1:8081:8081']

  taskmanager-1: &taskmanager
    <<: *flink
    command: taskmanager
  taskmanager-2: *taskmanager

  # A TaskManager and its worker reach each other as localhost, so they share a network stack.
  # On Kubernetes, that is two containers in one pod. Connectors' secrets go in `environment` here.
  worker-1:
    <<: *headgate
    command: worker
    network_mode: service:taskmanager-1
  worker-2:
    <<: *headgate
    command: worker
    network_mode: service:taskmanager-2

  job-server:
    image: apache/beam_flink1.20_job_server:2.77.0
    command: --flink-master=jobmanager:8081 --job-host=job-server

  service:
    <<: *headgate
    ports: ['127.0.0.1:8080:8080']
    environment:
      HEADGATE_AUTH: token
      HEADGATE_TOKEN: ${HEADGATE_TOKEN:?Set HEADGATE_TOKEN to a long random string.}
      HEADGATE_RUNNER: portable
      HEADGATE_JOB_ENDPOINT: job-server:8099
      HEADGATE_WORKER_ENDPOINT: localhost:50000

volumes:
  data:
