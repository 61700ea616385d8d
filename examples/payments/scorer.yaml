# A small model of fraud, on the output of features.yaml. It appends fraud_predicted.
target: fraud
steps:
  - transformer: SimpleImputer
    params: { columns: [shop_fraud_rate] }
  - transformer: RegressionTree
    params: { columns: [share_of_limit, payments_10m, spent_10m, shop_fraud_rate], maxDepth: 4, sampleSize: 100000 }
