name: netherlands
instrument: eq5d5l
title: "Netherlands"
source: "doi:10.1016/j.jval.2016.01.003, PMID 27325326"
start: 1
terms:
  mobility: {2: -0.035, 3: -0.057, 4: -0.166, 5: -0.203}
  self_care: {2: -0.038, 3: -0.061, 4: -0.168, 5: -0.168}
  activities: {2: -0.039, 3: -0.087, 4: -0.192, 5: -0.192}
  pain: {2: -0.066, 3: -0.092, 4: -0.36, 5: -0.415}
  anxiety: {2: -0.07, 3: -0.145, 4: -0.356, 5: -0.421}
extra_terms:
  - {any_of: [2, 3, 4, 5], add: -0.047}
