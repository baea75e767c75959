# Prometheus for a warehouse control service. See docs/monitoring.md.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: wcs
    authorization:
      # The viewer's token, so that whoever reads this file cannot move anything.
      credentials_file: /run/secrets/wcs_viewer_token
    static_configs:
      # One entry a site, with its standby among the targets: the rules pair them by `site`.
      - targets: ["controller:8080"]
        labels:
          site: demo
