name: poland
instrument: eq5d3l
title: "Poland, time trade-off"
source: "doi:10.1111/j.1524-4733.2009.00596.x, PMID 19744296"
start: 1
terms:
  mobility: {2: -0.052, 3: -0.331}
  self_care: {2: -0.054, 3: -0.235}
  activities: {2: -0.046, 3: -0.212}
  pain: {2: -0.057, 3: -0.489}
  anxiety: {2: -0.026, 3: -0.207}
extra_terms:
  - {any_of: [2, 3], add: -0.049}
