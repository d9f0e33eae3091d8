name: netherlands-2006
instrument: eq5d3l
title: "Netherlands 2006, time trade-off"
source: "doi:10.1002/hec.1124, PMID 16786549"
start: 1
terms:
  mobility: {2: -0.036, 3: -0.161}
  self_care: {2: -0.082, 3: -0.152}
  activities: {2: -0.032, 3: -0.057}
  pain: {2: -0.086, 3: -0.329}
  anxiety: {2: -0.124, 3: -0.325}
extra_terms:
  - {any_of: [2, 3], add: -0.071}
  - {any_of: [3], add: -0.234}
