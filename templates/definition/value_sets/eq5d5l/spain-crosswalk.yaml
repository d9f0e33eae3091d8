name: spain-crosswalk
instrument: eq5d5l
title: "Spain, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1177/0272989X0102100102, PMID 11206949"
start: 1
terms:
  mobility: {2: -0.106, 3: -0.43}
  self_care: {2: -0.134, 3: -0.309}
  activities: {2: -0.071, 3: -0.195}
  pain: {2: -0.089, 3: -0.261}
  anxiety: {2: -0.062, 3: -0.144}
extra_terms:
  - {any_of: [2, 3], add: -0.024}
  - {any_of: [3], add: -0.291}
crosswalk: van-hout-2012
round_to: [4, 3]
