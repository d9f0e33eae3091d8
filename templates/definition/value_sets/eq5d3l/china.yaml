name: china
instrument: eq5d3l
title: "China, time trade-off"
source: "doi:10.1016/j.jval.2014.05.007, PMID 25128053"
start: 1
terms:
  mobility: {2: -0.099, 3: -0.246}
  self_care: {2: -0.105, 3: -0.208}
  activities: {2: -0.074, 3: -0.193}
  pain: {2: -0.092, 3: -0.236}
  anxiety: {2: -0.086, 3: -0.205}
extra_terms:
  - {any_of: [2, 3], add: -0.039}
  - {any_of: [3], add: -0.022}
