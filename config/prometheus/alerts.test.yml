# promtool test rules config/prometheus/alerts.test.yml
#
# `a` is the active controller and `b` its standby. ALERTS lists every alert, so each test that asks
# for it also shows that no other one fires.
rule_files:
  - alerts.yml
evaluation_interval: 30s

tests:
  - name: a working site with a healthy standby is quiet
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_link_up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_stalled{job="wcs", site="north", instance="a"}'
        values: 0x60
      - series: 'wcs_epoch{job="wcs", site="north", instance="a"}'
        values: 7x60
      - series: 'wcs_internal_errors_total{job="wcs", site="north", instance="a"}'
        values: 0x60
      - series: 'wcs_backlog{job="wcs", site="north", instance="a", kind="retrieve", stage="running"}'
        values: 40x60
      - series: 'wcs_tasks_completed_total{job="wcs", site="north", instance="a", kind="retrieve"}'
        values: 0+9x60
      - series: 'up{job="wcs", site="north", instance="b"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_link_up{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_stalled{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_tasks_completed_total{job="wcs", site="north", instance="b", kind="retrieve"}'
        values: 0x60
    promql_expr_test:
      - {eval_time: 3m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 20m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 60m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}

  - name: a take-over is quiet if the old controller comes back as the standby
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1 1 0 0 1x10
      - series: 'wcs_ready{job="wcs", site="north", instance="a"}'
        values: 1 1 stale _ 0x10
      - series: 'wcs_link_up{job="wcs", site="north", instance="a"}'
        values: 1 1 stale _ 0x10
      - series: 'wcs_epoch{job="wcs", site="north", instance="a"}'
        values: 7 7 stale
      - series: 'up{job="wcs", site="north", instance="b"}'
        values: 1x14
      - series: 'wcs_ready{job="wcs", site="north", instance="b"}'
        values: 0 0 0 1x11
      - series: 'wcs_link_up{job="wcs", site="north", instance="b"}'
        values: 0 0 0 1x11
      - series: 'wcs_epoch{job="wcs", site="north", instance="b"}'
        values: _ _ _ 8x11
    promql_expr_test:
      - {eval_time: 2m30s, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 3m30s, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 5m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 14m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}

  - name: a site is down when none of its controllers answers, whatever other sites do
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1 0x9
      - series: 'up{job="wcs", site="north", instance="b"}'
        values: 1 0x9
      - series: 'up{job="wcs", site="south", instance="c"}'
        values: 1x10
      - series: 'wcs_ready{job="wcs", site="south", instance="c"}'
        values: 1x10
    promql_expr_test:
      - {eval_time: 1m30s, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 7m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 7m
        alertname: WcsControllerDown
        exp_alerts:
          - exp_labels: {severity: critical, site: north}
            exp_annotations:
              summary: "No controller answers, or Prometheus has the wrong address or token."
              runbook: docs/monitoring.md#no-controller-answers

  - name: having no target at all counts as down
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1 stale
    promql_expr_test:
      - {eval_time: 1m30s, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 2m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 2m
        alertname: WcsControllerDown
        exp_alerts:
          - exp_labels: {severity: critical, job: wcs}
            exp_annotations:
              summary: "No controller answers, or Prometheus has the wrong address or token."
              runbook: docs/monitoring.md#no-controller-answers

  - name: a lost standby is only a warning
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'up{job="wcs", site="north", instance="b"}'
        values: 0x60
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 5m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 5m
        alertname: WcsStandbyLost
        exp_alerts:
          - exp_labels: {severity: warning, site: north, job: wcs, instance: b}
            exp_annotations:
              summary: "The site works, but b is not there to take over."
              runbook: docs/monitoring.md#no-controller-answers

  - name: a standby that does not take over leaves the site not ready
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 0x60
      - series: 'up{job="wcs", site="north", instance="b"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_link_up{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_stalled{job="wcs", site="north", instance="b"}'
        values: 0x60
    promql_expr_test:
      - {eval_time: 1m30s, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 2m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 2m
        alertname: WcsNotReady
        exp_alerts:
          - exp_labels: {severity: critical, site: north}
            exp_annotations:
              summary: "A controller answers, but none accepts work."
              runbook: docs/monitoring.md#no-controller-is-ready

  - name: a failing store gives one alert, which names it
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="a"}'
        values: 1 0x4 1
      - series: 'wcs_stalled{job="wcs", site="north", instance="a"}'
        values: 0 1x4 0
      - series: 'wcs_link_up{job="wcs", site="north", instance="a"}'
        values: 1x6
      - series: 'wcs_epoch{job="wcs", site="north", instance="a"}'
        values: 7x6
      - series: 'up{job="wcs", site="north", instance="b"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_link_up{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_stalled{job="wcs", site="north", instance="b"}'
        values: 0x60
    promql_expr_test:
      - {eval_time: 1m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 6m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 5m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 5m
        alertname: WcsStalled
        exp_alerts:
          - exp_labels: {severity: critical, site: north}
            exp_annotations:
              summary: "The controller cannot write its store."
              runbook: docs/runbook.md#the-store-fails

  - name: a stalled controller does not matter once its standby works
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="a"}'
        values: 0x9
      - series: 'wcs_stalled{job="wcs", site="north", instance="a"}'
        values: 1x9
      - series: 'wcs_ready{job="wcs", site="north", instance="b"}'
        values: 1x9
    promql_expr_test:
      - {eval_time: 5m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}

  - name: a lost broker gives one alert, which names it
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="a"}'
        values: 1 0x4 1
      - series: 'wcs_link_up{job="wcs", site="north", instance="a"}'
        values: 1 0x4 1
      - series: 'wcs_epoch{job="wcs", site="north", instance="a"}'
        values: 7x6
      - series: 'wcs_events_unconfirmed{job="wcs", site="north", instance="a"}'
        values: 0 9x4 0
      - series: 'up{job="wcs", site="north", instance="b"}'
        values: 1x60
      - series: 'wcs_ready{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_link_up{job="wcs", site="north", instance="b"}'
        values: 0x60
      - series: 'wcs_stalled{job="wcs", site="north", instance="b"}'
        values: 0x60
    promql_expr_test:
      - {eval_time: 1m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 6m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 5m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 5m
        alertname: WcsBrokerLost
        exp_alerts:
          - exp_labels: {severity: critical, site: north}
            exp_annotations:
              summary: "The controller is not connected to the broker."
              runbook: docs/runbook.md#the-broker-is-away

  - name: even a few events are too many if they are never confirmed
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_link_up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_events_unconfirmed{job="wcs", site="north", instance="a"}'
        values: 0 3x4 0
    promql_expr_test:
      - {eval_time: 3m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 6m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 4m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 4m
        alertname: WcsEventsUnconfirmed
        exp_alerts:
          - exp_labels: {severity: warning, site: north}
            exp_annotations:
              summary: "Events that the broker has not confirmed: 3."
              runbook: docs/monitoring.md#events-are-not-confirmed

  - name: events that come and go are fine, until they pile up
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_link_up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_events_unconfirmed{job="wcs", site="north", instance="a"}'
        values: 4 2 5 1 6 3 4 2 3000 2000 3000 2000
    promql_expr_test:
      - {eval_time: 7m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 10m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 11m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 11m
        alertname: WcsEventsUnconfirmed
        exp_alerts:
          - exp_labels: {severity: warning, site: north}
            exp_annotations:
              summary: "Events that the broker has not confirmed: 2000."
              runbook: docs/monitoring.md#events-are-not-confirmed

  - name: refused requests are told at once
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_requests_refused_total{job="wcs", site="north", instance="a"}'
        values: 0 0 50x20
    promql_expr_test:
      - {eval_time: 1m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 8m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 2m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 2m
        alertname: WcsRequestsRefused
        exp_alerts:
          - exp_labels: {severity: warning, site: north}
            exp_annotations:
              summary: "Requests come faster than they are handled, and some got no answer."
              runbook: docs/monitoring.md#the-controller-is-slow

  - name: decisions are slow when 2% take over 25 ms, and not when 0.5% do
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_decision_seconds_bucket{job="wcs", site="north", instance="a", kind="tier_transfer", le="0.025"}'
        values: 0+980x20
      - series: 'wcs_decision_seconds_bucket{job="wcs", site="north", instance="a", kind="tier_transfer", le="0.1"}'
        values: 0+1000x20
      - series: 'wcs_decision_seconds_bucket{job="wcs", site="north", instance="a", kind="tier_transfer", le="+Inf"}'
        values: 0+1000x20
      - series: 'wcs_decision_seconds_bucket{job="wcs", site="north", instance="a", kind="station_call", le="0.025"}'
        values: 0+995x20
      - series: 'wcs_decision_seconds_bucket{job="wcs", site="north", instance="a", kind="station_call", le="0.1"}'
        values: 0+1000x20
      - series: 'wcs_decision_seconds_bucket{job="wcs", site="north", instance="a", kind="station_call", le="+Inf"}'
        values: 0+1000x20
    promql_expr_test:
      - {eval_time: 10m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 12m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 12m
        alertname: WcsSlowDecisions
        exp_alerts:
          - exp_labels: {severity: warning, site: north, kind: tier_transfer}
            exp_annotations:
              summary: "Over 1% of tier_transfer decisions take more than 25 ms."
              runbook: docs/monitoring.md#the-controller-is-slow

  - name: one internal error is told at once, and for a quarter of an hour
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_internal_errors_total{job="wcs", site="north", instance="a"}'
        values: 0 0 1x20
    promql_expr_test:
      - {eval_time: 1m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 18m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 2m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 2m
        alertname: WcsInternalErrors
        exp_alerts:
          - exp_labels: {severity: warning, site: north}
            exp_annotations:
              summary: "The controller has met a bug of its own."
              runbook: docs/runbook.md#an-internal-error

  - name: alarms may go unseen for five minutes
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_alarms_unacknowledged{job="wcs", site="north", instance="a"}'
        values: 2x5 0
    promql_expr_test:
      - {eval_time: 4m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 6m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 5m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 5m
        alertname: WcsAlarmsUnacknowledged
        exp_alerts:
          - exp_labels: {severity: warning, site: north}
            exp_annotations:
              summary: "Alarms that no one has seen: 2."
              runbook: docs/runbook.md#alarms

  - name: silent devices are counted by kind, without those out of service
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_devices{job="wcs", site="north", instance="a", kind="shuttle", condition="silent"}'
        values: 0 3x5
      - series: 'wcs_devices{job="wcs", site="north", instance="a", kind="crane", condition="out_of_service"}'
        values: 1x6
    promql_expr_test:
      - {eval_time: 1m30s, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 2m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 2m
        alertname: WcsDevicesSilent
        exp_alerts:
          - exp_labels: {severity: warning, site: north, kind: shuttle}
            exp_annotations:
              summary: "Silent devices of kind shuttle: 3."
              runbook: docs/runbook.md#device_silent

  - name: open work must complete, and cancels do not count
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_backlog{job="wcs", site="north", instance="a", kind="order", stage="running"}'
        values: 12x25
      - series: 'wcs_orders_completed_total{job="wcs", site="north", instance="a", kind="order"}'
        values: 0+1x5 5x14 6
      - series: 'wcs_orders_completed_total{job="wcs", site="north", instance="a", kind="cancel"}'
        values: 0+1x25
      - series: 'wcs_tasks_completed_total{job="wcs", site="north", instance="a", kind="cancel"}'
        values: 0+1x25
    promql_expr_test:
      - {eval_time: 15m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 21m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 18m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 18m
        alertname: WcsNothingCompletes
        exp_alerts:
          - exp_labels: {severity: critical, site: north}
            exp_annotations:
              summary: "Nothing has completed for 10 minutes. Open tasks and orders: 12."
              runbook: docs/monitoring.md#nothing-completes

  - name: stores that wait for their loads are not stuck
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_backlog{job="wcs", site="north", instance="a", kind="store", stage="waiting"}'
        values: 5x25
      - series: 'wcs_backlog{job="wcs", site="north", instance="a", kind="order", stage="waiting"}'
        values: 0x25
    promql_expr_test:
      - {eval_time: 20m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}

  - name: a paused site is not stuck
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_backlog{job="wcs", site="north", instance="a", kind="order", stage="running"}'
        values: 12x25
      - series: 'wcs_stops{job="wcs", site="north", instance="a", how="paused", scope="site"}'
        values: 1x25
    promql_expr_test:
      - {eval_time: 20m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}

  - name: a pause is long after half an hour, even across a restart
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_stops{job="wcs", site="north", instance="a", how="paused", scope="equipment"}'
        values: 1x19 stale _ 1x9 0
    promql_expr_test:
      - {eval_time: 29m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 32m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 30m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 30m
        alertname: WcsLongPause
        exp_alerts:
          - exp_labels: {severity: warning, site: north, scope: equipment}
            exp_annotations:
              summary: "A pause (equipment) has stood for 30 minutes."
              runbook: docs/monitoring.md#a-stop-has-stood-for-long

  - name: a repair may take a shift
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x480
      - series: 'wcs_stops{job="wcs", site="north", instance="a", how="out_of_service", scope="device"}'
        values: 1x480
    promql_expr_test:
      - {eval_time: 7h59m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 8h, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 8h
        alertname: WcsLongOutOfService
        exp_alerts:
          - exp_labels: {severity: warning, site: north, scope: device}
            exp_annotations:
              summary: "A take-out (device) has stood for 8 hours."
              runbook: docs/monitoring.md#a-stop-has-stood-for-long

  - name: an aisle is nearly full above 95%
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_rack_slots{job="wcs", site="north", instance="a", aisle="A1"}'
        values: 200x20
      - series: 'wcs_rack_occupied_slots{job="wcs", site="north", instance="a", aisle="A1"}'
        values: 194x20
      - series: 'wcs_rack_slots{job="wcs", site="north", instance="a", aisle="A2"}'
        values: 200x20
      - series: 'wcs_rack_occupied_slots{job="wcs", site="north", instance="a", aisle="A2"}'
        values: 190x20
    promql_expr_test:
      - {eval_time: 14m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 15m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 15m
        alertname: WcsRackNearlyFull
        exp_alerts:
          - exp_labels: {severity: warning, site: north, aisle: A1}
            exp_annotations:
              summary: "Aisle A1 is 97% full."
              runbook: docs/monitoring.md#a-rack-is-nearly-full

  - name: refills are open and no station decants
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_refills_open{job="wcs", site="north", instance="a"}'
        values: 3x30
      - series: 'wcs_units_decanted_total{job="wcs", site="north", instance="a", station="D1"}'
        values: 40x30
      - series: 'up{job="wcs", site="south", instance="a"}'
        values: 1x60
      - series: 'wcs_refills_open{job="wcs", site="south", instance="a"}'
        values: 3x30
      - series: 'wcs_units_decanted_total{job="wcs", site="south", instance="a", station="D1"}'
        values: 0x30
      - series: 'wcs_units_decanted_total{job="wcs", site="south", instance="a", station="D2"}'
        values: 0+10x30
    promql_expr_test:
      - {eval_time: 19m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 20m, expr: 'count(ALERTS{alertstate="firing"})', exp_samples: [{value: 1}]}
    alert_rule_test:
      - eval_time: 20m
        alertname: WcsNothingDecanted
        exp_alerts:
          - exp_labels: {severity: warning, site: north}
            exp_annotations:
              summary: "Nothing has been decanted for 20 minutes. SKUs that wait: 3."
              runbook: docs/monitoring.md#nothing-is-decanted

  - name: one line stands for half of the time, and another for a tenth
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_plant_seconds_total{job="wcs", site="north", instance="a"}'
        values: 0+600x30
      - series: 'wcs_line_standstill_seconds_total{job="wcs", site="north", instance="a", line="L1"}'
        values: 0+300x30
      - series: 'wcs_line_standstill_seconds_total{job="wcs", site="north", instance="a", line="L2"}'
        values: 0+60x30
    promql_expr_test:
      - {eval_time: 9m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
    alert_rule_test:
      - eval_time: 20m
        alertname: WcsLineStarved
        exp_alerts:
          - exp_labels: {severity: warning, site: north, line: L1}
            exp_annotations:
              summary: Line L1 stands for empty channels 50% of the time.
              runbook: docs/monitoring.md#a-line-stands-for-empty-channels

  - name: orders that wait for their wave are no stall
    interval: 1m
    input_series:
      - series: 'up{job="wcs", site="north", instance="a"}'
        values: 1x60
      - series: 'wcs_backlog{job="wcs", site="north", instance="a", kind="order", stage="waiting"}'
        values: 4x30
      - series: 'wcs_orders_gathering{job="wcs", site="north", instance="a"}'
        values: 4x30
    promql_expr_test:
      - {eval_time: 20m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
