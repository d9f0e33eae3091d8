name: denmark
instrument: eq5d3l
title: "Denmark, time trade-off"
source: "doi:10.1177/1403494809105287, PMID 19411320"
start: 1
terms:
  mobility: {2: -0.053, 3: -0.411}
  self_care: {2: -0.063, 3: -0.192}
  activities: {2: -0.048, 3: -0.144}
  pain: {2: -0.062, 3: -0.396}
  anxiety: {2: -0.068, 3: -0.367}
extra_terms:
  - {any_of: [2, 3], add: -0.114}
