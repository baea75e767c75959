# The demo site with its monitoring, for one machine. See docs/monitoring.md.
name: wcs

services:
  broker:
    image: eclipse-mosquitto:2.0
    configs:
      - source: mosquitto
        target: /mosquitto/config/mosquitto.conf
    volumes:
      - broker:/mosquitto/data
    ports:
      - "127.0.0.1:18830:1883"
    healthcheck:
      test: [CMD, mosquitto_pub, -h, 127.0.0.1, -t, health, -n]
      interval: 5s
    restart: unless-stopped

  controller:
    build: .
    command: [serve, demo, --broker, "mqtt://broker:1883", --host, 0.0.0.0, --port, "8080"]
    environment:
      WCS_TOKEN_FILE: /run/secrets/wcs_token
      WCS_VIEWER_TOKEN_FILE: /run/secrets/wcs_viewer_token
      WCS_ALLOWED_HOSTS: controller  # the name by which Prometheus asks
    secrets: [wcs_token, wcs_viewer_token]
    volumes:
      - controller:/data
    ports:
      - "127.0.0.1:8080:8080"
    depends_on:
      broker: {condition: service_healthy}
      emulators: {condition: service_started}  # they must hear of the first store
    stop_grace_period: 15s  # it takes up to 10 s to commit and say `offline`
    restart: unless-stopped

  emulators:
    build: .
    command: [emulate, demo, --broker, "mqtt://broker:1883", --state, /data/plant.json]
    volumes:
      - plant:/data
    healthcheck:
      disable: true  # the image's own asks for HTTP, which only the controller serves
    depends_on:
      broker: {condition: service_healthy}
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.53.4
    secrets: [wcs_viewer_token]
    volumes:
      - ./config/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports:
      - "127.0.0.1:9090:9090"
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.6.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana_password
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/wcs.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    secrets: [grafana_password]
    volumes:
      - ./config/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./config/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    ports:
      - "127.0.0.1:3000:3000"
    depends_on: [prometheus]
    restart: unless-stopped

configs:
  # The tuning of config/mosquitto.conf, whose loopback listener no other container could reach.
  mosquitto:
    content: |
      listener 1883
      allow_anonymous true
      set_tcp_nodelay true
      max_queued_messages 100000
      max_inflight_messages 1000
      persistence true
      persistence_location /mosquitto/data/
      autosave_interval 1
      log_type error
      log_type warning
      log_type notice

# From the environment, so that no secret lies in the checkout.
secrets:
  wcs_token: {environment: WCS_TOKEN}
  wcs_viewer_token: {environment: WCS_VIEWER_TOKEN}
  grafana_password: {environment: GRAFANA_PASSWORD}

volumes:
  broker:
  controller:
  plant:
  prometheus:
  grafana:
