# Alerts about the service itself. Alerts about the wind come from windstream's own rules.
groups:
  - name: windstream
    rules:
      - alert: WindstreamServiceDown
        expr: >-
          label_replace(absent(up{job="windstream", service="collector"} == 1), "service", "collector", "", "")
          or label_replace(absent(up{job="windstream", service="processor"} == 1), "service", "processor", "", "")
          or label_replace(absent(up{job="windstream", service="fitter"} == 1), "service", "fitter", "", "")
          or label_replace(absent(up{job="windstream", service="notifier"} == 1), "service", "notifier", "", "")
          or label_replace(absent(up{job="windstream", service="api"} == 1), "service", "api", "", "")
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No {{ $labels.service }} is running"
          description: "Read its log with docker compose logs."

      - alert: WindstreamDatabaseAway
        expr: max(windstream_database_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The database is down, full, or refuses the login"
          description: "/readyz names the cause. Services carry on when it is back."

      - alert: WindstreamBrokerAway
        expr: max(windstream_broker_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Kafka is down or refuses the login"
          description: "A collector's /readyz names the cause."

      - alert: WindstreamFeedSilent
        expr: max by (feed) (windstream_feed_age_seconds - 3 * windstream_feed_interval_seconds) > 300
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The feed {{ $labels.feed }} has stopped succeeding"
          description: "windstream status shows its last error."

      - alert: WindstreamStreamLagging
        expr: max(windstream_stream_lag_messages) > 5000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} messages wait in Kafka"
          description: "Add a processor, or see what the processors wait for."

      - alert: WindstreamQueueStuck
        expr: max(windstream_queue_age_seconds) > 300
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Archived live reports are not being processed"
          description: "Read the processors' logs."

      - alert: WindstreamReportsSetAside
        expr: max(windstream_queue_reports{lane="set_aside"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The pipeline failed on {{ $value }} reports"
          description: "They are archived. windstream status names the error, and windstream rebuild tries again."

      - alert: WindstreamAlertsSlow
        expr: >-
          histogram_quantile(0.9, sum by (le) (rate(windstream_receipt_to_alert_seconds_bucket[15m]))) > 15
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Alerts take over 15 seconds from receipt"
          description: "Look at the stream's lag and the batch time."

      - alert: WindstreamOutboxStuck
        expr: max(windstream_outbox_age_seconds) > 300
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "An alert has waited over five minutes for delivery"
          description: "windstream alerts test tries each channel."

      - alert: WindstreamChannelHeld
        expr: max by (channel) (windstream_channel_held_seconds) > 60
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The receiver of the channel {{ $labels.channel }} has asked it to wait"
          description: "Only severe alerts are tried. windstream alerts resend lifts the hold."

      - alert: WindstreamAlertingProblem
        expr: max by (subject) (windstream_alerting_problems) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "A {{ $labels.subject }} may leave a gust unheard, or does nothing"
          description: "windstream doctor names it."

      - alert: WindstreamDeliveryGivenUp
        expr: max(windstream_outbox_messages{state="failed"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} alert messages were given up"
          description: "Mend the channel, then run windstream alerts resend."

      - alert: WindstreamFitterStuck
        expr: >-
          max(min_over_time(windstream_fit_queue_spans[1h])) > 0
          and max(resets(windstream_fit_queue_spans[1h])) == 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The fitter's queue has not shrunk for over an hour"
          description: "Read the fitter's log."
