# One row a minute for each route: its error rate, its p99, and how unusual the two are.
time: time
lateness: 5s
idle: 10s
keyTtl: 1d
warmup: 250
steps:
  - transformer: UrlFeatures
    params: { columns: [path], features: [route] }
  # A scanner would otherwise make a route of every path that it tries.
  - transformer: Derive
    params:
      expressions: ['route = status == 404 ? "(not found)" : path_route ?? "(malformed)"']
  - transformer: Aggregate
    params:
      every: 1m
      by: [route]
      measures: ["requests = rows()", "error_rate = mean(status >= 500)", "p99 = p99(request_time)"]
  # Some routes are always slow, so each is held to its own last hour.
  - transformer: Rolling
    params: { window: 1h, measures: ["usual_p99 = median(p99)"] }
  - transformer: Derive
    params:
      expressions: ["slowdown = max(0, log2((p99 + 0.01) / (usual_p99 + 0.01)))"]
  - transformer: HalfSpaceTrees
    params: { columns: [error_rate, slowdown], contamination: 0.01 }
