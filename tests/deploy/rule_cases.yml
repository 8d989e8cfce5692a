rule_files: [rules.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="windstream", service="collector"}', values: 1x200}
      - {series: 'up{job="windstream", service="processor", instance="one"}', values: 0x200}
      - {series: 'up{job="windstream", service="processor", instance="two"}', values: 1x200}
      - {series: 'up{job="windstream", service="fitter"}', values: 0x200}
      - {series: 'up{job="windstream", service="api"}', values: 1x200}
      - {series: 'windstream_feed_age_seconds{feed="awc"}', values: 0+60x200}
      - {series: 'windstream_feed_age_seconds{feed="noaa"}', values: 280x200}
      - {series: 'windstream_feed_interval_seconds{feed="awc"}', values: 60x200}
      - {series: 'windstream_feed_interval_seconds{feed="noaa"}', values: 300x200}
      - {series: windstream_fit_queue_spans, values: 1+5x200}
      - {series: windstream_database_up, values: 1x200}
      - {series: 'windstream_channel_held_seconds{channel="ops"}', values: 3000x200}
      - {series: 'windstream_channel_held_seconds{channel="site"}', values: 0x200}
      - {series: 'windstream_alerting_problems{subject="rule"}', values: 0x200}
      - {series: 'windstream_alerting_problems{subject="silence"}', values: 1x200}
    promql_expr_test:
      - expr: sum by (alertname, service, feed, channel, subject) (ALERTS{alertstate="firing"})
        eval_time: 90m
        exp_samples:
          - {labels: '{alertname="WindstreamServiceDown", service="fitter"}', value: 1}
          - {labels: '{alertname="WindstreamServiceDown", service="notifier"}', value: 1}
          - {labels: '{alertname="WindstreamFeedSilent", feed="awc"}', value: 1}
          - {labels: '{alertname="WindstreamFitterStuck"}', value: 1}
          - {labels: '{alertname="WindstreamChannelHeld", channel="ops"}', value: 1}
          - {labels: '{alertname="WindstreamAlertingProblem", subject="silence"}', value: 1}
