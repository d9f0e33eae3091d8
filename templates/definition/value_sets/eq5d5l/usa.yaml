name: usa
instrument: eq5d5l
title: "United States"
source: "doi:10.1016/j.jval.2019.02.009, PMID 31426935"
start: 1
terms:
  mobility: {2: -0.096, 3: -0.122, 4: -0.237, 5: -0.322}
  self_care: {2: -0.089, 3: -0.107, 4: -0.22, 5: -0.261}
  activities: {2: -0.068, 3: -0.101, 4: -0.255, 5: -0.255}
  pain: {2: -0.06, 3: -0.098, 4: -0.318, 5: -0.414}
  anxiety: {2: -0.057, 3: -0.123, 4: -0.299, 5: -0.321}
