# Three silos and a gateway on Azurite. docs/deployment.md says how to run it, and what it is not for.
# The fault test takes its processes' settings from this file.

x-cluster: &cluster
  BidOrleans__AzureStorage: "DefaultEndpointsProtocol=http;AccountName=bidorleans;AccountKey=${STORAGE_KEY:?set STORAGE_KEY};BlobEndpoint=http://azurite:10000/bidorleans;TableEndpoint=http://azurite:10002/bidorleans"
  BidOrleans__Deployment: compose
  BidOrleans__DrainSeconds: "3"

x-silo-settings: &silo-settings
  <<: *cluster
  BidOrleans__TicketKey: "${TICKET_KEY:?set TICKET_KEY}"

x-process: &process
  build: .
  restart: unless-stopped
  stop_grace_period: 40s
  healthcheck:
    test: ["CMD", "curl", "--fail", "--silent", "http://127.0.0.1:5080/health/ready"]
    interval: 5s
    timeout: 3s
    retries: 3
    start_period: 60s

# A silo has no keys, so its own HTTP port listens on its container's loopback, for the health check alone.
x-silo: &silo
  <<: *process
  command: ["bidorleans-silo"]
  depends_on:
    azurite:
      condition: service_healthy

services:
  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    command: ["azurite", "--location", "/data", "--blobHost", "0.0.0.0", "--tableHost", "0.0.0.0", "--silent", "--skipApiVersionCheck", "--disableTelemetry", "--disableProductStyleUrl"]
    environment:
      AZURITE_ACCOUNTS: "bidorleans:${STORAGE_KEY:?set STORAGE_KEY}"
    volumes:
      - storage:/data
    restart: unless-stopped
    healthcheck:
      test: ["CMD-SHELL", "nc -z 127.0.0.1 10000 && nc -z 127.0.0.1 10002"]
      interval: 2s
      timeout: 2s
      retries: 30

  silo1:
    <<: *silo
    environment:
      <<: *silo-settings
      BidOrleans__SiloAddress: silo1

  silo2:
    <<: *silo
    environment:
      <<: *silo-settings
      BidOrleans__SiloAddress: silo2

  silo3:
    <<: *silo
    environment:
      <<: *silo-settings
      BidOrleans__SiloAddress: silo3

  gateway:
    <<: *process
    command: ["bidorleans", "gateway"]
    environment:
      <<: *cluster
      DOTNET_URLS: "http://0.0.0.0:5080"
      BidOrleans__PublicUrl: "${PUBLIC_URL:-}"
      BidOrleans__BidDeadlineMs: "${BID_DEADLINE_MS:-500}"
      BidOrleans__Keys__admin__Key: "${ADMIN_KEY:?set ADMIN_KEY}"
      BidOrleans__Keys__admin__Role: admin
      BidOrleans__Keys__bidder__Key: "${BIDDER_KEY:?set BIDDER_KEY}"
    ports:
      - "127.0.0.1:5080:5080"

volumes:
  storage:
