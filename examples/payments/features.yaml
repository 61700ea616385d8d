# Fraud features for the payments of make-data.mjs.
key: card
time: time
target: fraud
labelTime: known_at # in the history, when each label became known
labelId: id # live, a label comes later as a row of its own
steps:
  - transformer: Lookup
    params: { table: cards.csv, on: card, asOf: since }
  - transformer: Derive
    params: { expressions: [share_of_limit = amount / limit] }
  - transformer: Rolling
    params: { window: 10m, measures: [payments_10m = rows(), spent_10m = sum(amount)] }
  - transformer: Rolling
    params: { by: shop, window: 7d, measures: [shop_fraud_rate = mean(fraud)] }
