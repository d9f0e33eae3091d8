name: argentina
instrument: eq5d3l
title: "Argentina, time trade-off"
source: "doi:10.1111/j.1524-4733.2008.00468.x, PMID 19900257"
start: 1
terms:
  mobility: {2: -0.189, 3: -0.272}
  self_care: {2: -0.128, 3: -0.209}
  activities: {2: -0.111, 3: -0.067}
  pain: {2: -0.13, 3: -0.209}
  anxiety: {2: -0.082, 3: -0.135}
extra_terms:
  - {any_of: [2], with_none_of: [3], add: 0.003}
  - {any_of: [3], with_none_of: [2], add: -0.355}
  - {any_of: [2], with_any_of: [3], add: -0.413}
  - {any_of: [2], power: 1, with_any_of: [3], add: 0.117}
  - {any_of: [2], power: 2, add: 0.01}
  - {any_of: [3], power: 2, add: -0.005}
