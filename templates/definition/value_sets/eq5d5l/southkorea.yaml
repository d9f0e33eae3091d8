name: southkorea
instrument: eq5d5l
title: "South Korea"
source: "doi:10.1007/s11136-015-1205-2, PMID 26961008"
start: 1
terms:
  mobility: {2: -0.046, 3: -0.058, 4: -0.133, 5: -0.251}
  self_care: {2: -0.032, 3: -0.05, 4: -0.078, 5: -0.122}
  activities: {2: -0.021, 3: -0.051, 4: -0.1, 5: -0.175}
  pain: {2: -0.042, 3: -0.053, 4: -0.166, 5: -0.207}
  anxiety: {2: -0.033, 3: -0.046, 4: -0.102, 5: -0.137}
extra_terms:
  - {any_of: [2, 3, 4, 5], add: -0.096}
  - {any_of: [4, 5], add: -0.078}
