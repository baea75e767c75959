apiVersion: 1
providers:
  - name: wcs
    type: file
    options:
      path: /etc/grafana/dashboards
