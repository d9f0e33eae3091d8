name: wepp
instrument: eq5d5l
title: "Western preference pattern"
source: "doi:10.1002/hec.3606, PMID 29063633"
start: 1
terms:
  mobility: {2: -0.04, 3: -0.07, 4: -0.17, 5: -0.22}
  self_care: {2: -0.04, 3: -0.07, 4: -0.17, 5: -0.2}
  activities: {2: -0.03, 3: -0.06, 4: -0.16, 5: -0.19}
  pain: {2: -0.06, 3: -0.1, 4: -0.25, 5: -0.3}
  anxiety: {2: -0.06, 3: -0.1, 4: -0.25, 5: -0.3}
extra_terms:
  - {any_of: [2, 3, 4, 5], add: -0.03}
