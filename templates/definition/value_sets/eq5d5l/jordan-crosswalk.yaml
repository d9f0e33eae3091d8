name: jordan-crosswalk
instrument: eq5d5l
title: "Jordan, crosswalk to the 3L value set"
source: "doi:10.1007/s10198-024-01712-z, PMID 39225720"
start: 1
terms:
  mobility: {2: -0.119, 3: -0.503}
  self_care: {2: -0.174, 3: -0.29}
  activities: {2: -0.09, 3: -0.135}
  pain: {2: -0.085, 3: -0.295}
  anxiety: {2: -0.101, 3: -0.34}
crosswalk: van-hout-2012
round_to: [4, 3]
