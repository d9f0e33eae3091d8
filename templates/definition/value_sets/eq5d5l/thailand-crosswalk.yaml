name: thailand-crosswalk
instrument: eq5d5l
title: "Thailand, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1016/j.jval.2011.06.005, PMID 22152185"
start: 1
terms:
  mobility: {2: -0.121, 3: -0.432}
  self_care: {2: -0.121, 3: -0.242}
  activities: {2: -0.059, 3: -0.118}
  pain: {2: -0.072, 3: -0.209}
  anxiety: {2: -0.032, 3: -0.11}
extra_terms:
  - {any_of: [2, 3], add: -0.202}
  - {any_of: [3], add: -0.139}
crosswalk: van-hout-2012
round_to: [3]
