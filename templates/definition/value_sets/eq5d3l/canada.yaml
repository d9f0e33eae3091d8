name: canada
instrument: eq5d3l
title: "Canada, time trade-off"
source: "doi:10.1371/journal.pone.0031115, PMID 22328929"
start: 1
terms:
  mobility: {2: -0.046, 3: -0.322}
  self_care: {2: -0.071, 3: -0.224}
  activities: {2: -0.072, 3: -0.105}
  pain: {2: -0.045, 3: -0.298}
  anxiety: {2: -0.063, 3: -0.28}
extra_terms:
  - {any_of: [2, 3], add: -0.111}
