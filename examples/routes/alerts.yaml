# Prometheus rules that watch the service itself. They expect a scrape job named fe-stream.
groups:
  - name: fe-stream
    rules:
      - alert: FeStreamDown
        expr: up{job="fe-stream"} == 0
        for: 2m
      - alert: FeStreamBehindOrLogSilent
        expr: fe_stream_event_time_lag_seconds > 300
        for: 5m
      # Most often the server's log_format has changed.
      - alert: FeStreamRejectsLines
        expr: rate(fe_stream_rows_rejected_total[5m]) > 0.01 * rate(fe_stream_rows_in_total[5m])
        for: 5m
      - alert: FeStreamLosesLateLines
        expr: rate(fe_stream_rows_late_total[5m]) > 0.01 * rate(fe_stream_rows_in_total[5m])
        for: 5m
      # A quiet run has nothing to save, so the age alone is no fault.
      - alert: FeStreamDoesNotSave
        expr: fe_stream_checkpoint_age_seconds > 600 and fe_stream_checkpoint_unsaved_rows > 0
        for: 5m
