name: bermuda-crosswalk
instrument: eq5d5l
title: "Bermuda, crosswalk to the 3L value set"
source: "doi:10.1007/s10198-024-01701-2, PMID 38982011"
start: 1
terms:
  mobility: {2: -0.061, 3: -0.427}
  self_care: {2: -0.097, 3: -0.225}
  activities: {2: -0.065, 3: -0.186}
  pain: {2: -0.126, 3: -0.421}
  anxiety: {2: -0.11, 3: -0.288}
crosswalk: van-hout-2012
round_to: [3]
