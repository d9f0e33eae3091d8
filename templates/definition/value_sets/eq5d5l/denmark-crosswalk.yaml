name: denmark-crosswalk
instrument: eq5d5l
title: "Denmark, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1177/1403494809105287, PMID 19411320"
start: 1
terms:
  mobility: {2: -0.053, 3: -0.411}
  self_care: {2: -0.063, 3: -0.192}
  activities: {2: -0.048, 3: -0.144}
  pain: {2: -0.062, 3: -0.396}
  anxiety: {2: -0.068, 3: -0.367}
extra_terms:
  - {any_of: [2, 3], add: -0.114}
crosswalk: van-hout-2012
round_to: [4, 3]
