name: southkorea
instrument: eq5d3l
title: "South Korea, time trade-off"
source: "doi:10.1111/j.1524-4733.2009.00579.x, PMID 19659703"
start: 1
terms:
  mobility: {2: -0.096, 3: -0.418}
  self_care: {2: -0.046, 3: -0.136}
  activities: {2: -0.051, 3: -0.208}
  pain: {2: -0.037, 3: -0.151}
  anxiety: {2: -0.043, 3: -0.158}
extra_terms:
  - {any_of: [2, 3], add: -0.05}
  - {any_of: [3], add: -0.05}
