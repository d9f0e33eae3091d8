name: zimbabwe-crosswalk
instrument: eq5d5l
title: "Zimbabwe, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1186/1478-7954-1-11, PMID 14678566"
# The published crosswalk takes the constant off full health too.
start: 0.9
terms:
  mobility: {2: -0.056, 3: -0.204}
  self_care: {2: -0.092, 3: -0.231}
  activities: {2: -0.043, 3: -0.135}
  pain: {2: -0.067, 3: -0.302}
  anxiety: {2: -0.046, 3: -0.173}
crosswalk: van-hout-2012
round_to: [4, 3]
