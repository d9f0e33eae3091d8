name: zimbabwe
instrument: eq5d3l
title: "Zimbabwe, time trade-off"
source: "doi:10.1186/1478-7954-1-11, PMID 14678566"
start: 1
terms:
  mobility: {2: -0.056, 3: -0.204}
  self_care: {2: -0.092, 3: -0.231}
  activities: {2: -0.043, 3: -0.135}
  pain: {2: -0.067, 3: -0.302}
  anxiety: {2: -0.046, 3: -0.173}
extra_terms:
  - {any_of: [2, 3], add: -0.1}
