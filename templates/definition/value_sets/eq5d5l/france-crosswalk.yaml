name: france-crosswalk
instrument: eq5d5l
title: "France, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1007/s10198-011-0351-x, PMID 21935715"
start: 1
terms:
  mobility: {2: -0.155, 3: -0.372}
  self_care: {2: -0.212, 3: -0.326}
  activities: {2: -0.156, 3: -0.189}
  pain: {2: -0.112, 3: -0.265}
  anxiety: {2: -0.09, 3: -0.204}
extra_terms:
  - {any_of: [3], add: -0.174}
crosswalk: van-hout-2012
round_to: [3]
