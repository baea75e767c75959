# `critical`: the site does no work. `warning`: it needs a person during this shift.
#
# A healthy standby has wcs_ready and wcs_link_up at 0, and no wcs_epoch. So the rules judge a site
# rather than a process, which also keeps an alert the same one across a take-over.
groups:
  - name: controller
    rules:
      - alert: WcsControllerDown
        expr: max by (site) (up{job="wcs"}) == 0 or absent(up{job="wcs"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No controller answers, or Prometheus has the wrong address or token.
          runbook: docs/monitoring.md#no-controller-answers

      - alert: WcsStandbyLost
        expr: up{job="wcs"} == 0 and on (site) wcs_ready == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The site works, but {{ $labels.instance }} is not there to take over."
          runbook: docs/monitoring.md#no-controller-answers

      # The next two name their cause, so this one leaves those cases to them.
      - alert: WcsNotReady
        expr: |
          max by (site) (wcs_ready) == 0
          unless on (site) (wcs_stalled == 1 or (wcs_link_up == 0 and wcs_epoch))
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A controller answers, but none accepts work.
          runbook: docs/monitoring.md#no-controller-is-ready

      - alert: WcsStalled
        expr: max by (site) (wcs_stalled) == 1 unless on (site) wcs_ready == 1
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: The controller cannot write its store.
          runbook: docs/runbook.md#the-store-fails

      - alert: WcsBrokerLost
        expr: max by (site) (wcs_link_up and wcs_epoch) == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: The controller is not connected to the broker.
          runbook: docs/runbook.md#the-broker-is-away

      # A busy site always has a few on their way, but there the count falls now and then.
      - alert: WcsEventsUnconfirmed
        expr: |
          max by (site) (
            (
              wcs_events_unconfirmed > 1000
              or (wcs_events_unconfirmed > 0 and resets(wcs_events_unconfirmed[2m]) == 0)
            )
            and wcs_link_up == 1
          )
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: "Events that the broker has not confirmed: {{ $value }}."
          runbook: docs/monitoring.md#events-are-not-confirmed

      - alert: WcsRequestsRefused
        expr: sum by (site) (increase(wcs_requests_refused_total[5m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Requests come faster than they are handled, and some got no answer.
          runbook: docs/monitoring.md#the-controller-is-slow

      - alert: WcsSlowDecisions
        expr: |
          histogram_quantile(0.99, sum by (site, kind, le) (rate(wcs_decision_seconds_bucket[5m])))
          > 0.025
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of {{ $labels.kind }} decisions take more than 25 ms."
          runbook: docs/monitoring.md#the-controller-is-slow

      - alert: WcsInternalErrors
        expr: sum by (site) (increase(wcs_internal_errors_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: The controller has met a bug of its own.
          runbook: docs/runbook.md#an-internal-error

  - name: plant
    rules:
      - alert: WcsAlarmsUnacknowledged
        expr: max by (site) (wcs_alarms_unacknowledged) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Alarms that no one has seen: {{ $value }}."
          runbook: docs/runbook.md#alarms

      - alert: WcsDevicesSilent
        expr: max by (site, kind) (wcs_devices{condition="silent"}) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Silent devices of kind {{ $labels.kind }}: {{ $value }}."
          runbook: docs/runbook.md#device_silent

      # A store may wait an hour for its load to be brought, an order may wait for its wave, and a
      # stopped site is meant to stand.
      - alert: WcsNothingCompletes
        expr: |
          sum by (site) (
            (wcs_backlog unless wcs_backlog{kind="store", stage="waiting"}) or -wcs_orders_gathering
          ) > 0
          unless on (site) rate(wcs_tasks_completed_total{kind=~"store|retrieve|count"}[2m]) > 0
          unless on (site) rate(wcs_orders_completed_total{kind="order"}[2m]) > 0
          unless on (site) wcs_stops{scope="site"} > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "Nothing has completed for 10 minutes. Open tasks and orders: {{ $value }}."
          runbook: docs/monitoring.md#nothing-completes

      # Picking can go on from the totes for a long time, and so hide that nothing feeds them.
      - alert: WcsNothingDecanted
        expr: |
          max by (site) (wcs_refills_open) > 0
          unless on (site) rate(wcs_units_decanted_total[2m]) > 0
          unless on (site) wcs_stops{scope="site"} > 0
        for: 20m
        labels: {severity: warning}
        annotations:
          summary: "Nothing has been decanted for 20 minutes. SKUs that wait: {{ $value }}."
          runbook: docs/monitoring.md#nothing-is-decanted

      # Each stop is short, and orders go on completing, so nothing else tells of it.
      - alert: WcsLineStarved
        expr: |
          max by (site, line) (
            rate(wcs_line_standstill_seconds_total[15m])
            / ignoring (line) group_left rate(wcs_plant_seconds_total[15m])
          ) > 0.2
          unless on (site) wcs_stops{scope="site"} > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Line {{ $labels.line }} stands for empty channels {{ $value | humanizePercentage }} of the time."
          runbook: docs/monitoring.md#a-line-stands-for-empty-channels

      # Here and below, last_over_time keeps a restart from setting the long wait back to zero.
      - alert: WcsLongPause
        expr: max by (site, scope) (last_over_time(wcs_stops{how="paused"}[3m])) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "A pause ({{ $labels.scope }}) has stood for 30 minutes."
          runbook: docs/monitoring.md#a-stop-has-stood-for-long

      - alert: WcsLongOutOfService
        expr: max by (site, scope) (last_over_time(wcs_stops{how="out_of_service"}[3m])) > 0
        for: 8h
        labels: {severity: warning}
        annotations:
          summary: "A take-out ({{ $labels.scope }}) has stood for 8 hours."
          runbook: docs/monitoring.md#a-stop-has-stood-for-long

      - alert: WcsRackNearlyFull
        expr: max by (site, aisle) (wcs_rack_occupied_slots / wcs_rack_slots) > 0.95
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Aisle {{ $labels.aisle }} is {{ $value | humanizePercentage }} full."
          runbook: docs/monitoring.md#a-rack-is-nearly-full
