name: bermuda
instrument: eq5d3l
title: "Bermuda, time trade-off"
source: "doi:10.1007/s10198-024-01701-2, PMID 38982011"
start: 1
terms:
  mobility: {2: -0.061, 3: -0.427}
  self_care: {2: -0.097, 3: -0.225}
  activities: {2: -0.065, 3: -0.186}
  pain: {2: -0.126, 3: -0.421}
  anxiety: {2: -0.11, 3: -0.288}
