name: germany-crosswalk
instrument: eq5d5l
title: "Germany, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1007/s10198-004-0264-z, PMID 19787848"
start: 1
terms:
  mobility: {2: -0.099, 3: -0.327}
  self_care: {2: -0.087, 3: -0.174}
  activities: {}
  pain: {2: -0.112, 3: -0.315}
  anxiety: {3: -0.065}
extra_terms:
  - {any_of: [2, 3], add: -0.001}
  - {any_of: [3], add: -0.323}
crosswalk: van-hout-2012
round_to: [4, 3]
