name: chile
instrument: eq5d3l
title: "Chile, time trade-off"
source: "doi:10.1016/j.jval.2011.09.002, PMID 22152184"
start: 1
terms:
  mobility: {2: -0.108, 3: -0.448}
  self_care: {2: -0.118, 3: -0.421}
  activities: {2: -0.126, 3: -0.411}
  pain: {2: -0.11, 3: -0.398}
  anxiety: {2: -0.1, 3: -0.353}
extra_terms:
  - {any_of: [2, 3], add: -0.092}
  - {any_of: [3], power: 2, add: 0.027}
  - {any_of: [2, 3], beyond: 4, add: -0.049}
