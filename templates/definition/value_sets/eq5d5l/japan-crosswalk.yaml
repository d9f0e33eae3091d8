name: japan-crosswalk
instrument: eq5d5l
title: "Japan, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1002/hec.673, PMID 12007165"
start: 1
terms:
  mobility: {2: -0.075, 3: -0.418}
  self_care: {2: -0.054, 3: -0.102}
  activities: {2: -0.044, 3: -0.133}
  pain: {2: -0.08, 3: -0.194}
  anxiety: {2: -0.063, 3: -0.112}
extra_terms:
  - {any_of: [2, 3], add: -0.152}
crosswalk: van-hout-2012
round_to: [4, 3]
