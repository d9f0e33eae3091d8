name: hungary
instrument: eq5d3l
title: "Hungary, time trade-off"
source: "doi:10.1016/j.jval.2020.03.019, PMID 32940242"
start: 1
terms:
  mobility: {2: -0.022, 3: -0.648}
  self_care: {2: -0.051, 3: -0.355}
  activities: {2: -0.025, 3: -0.246}
  pain: {2: -0.08, 3: -0.338}
  anxiety: {2: -0.078, 3: -0.258}
extra_terms:
  - {any_of: [2, 3], add: -0.02}
