name: france
instrument: eq5d3l
title: "France, time trade-off"
source: "doi:10.1007/s10198-011-0351-x, PMID 21935715"
start: 1
terms:
  mobility: {2: -0.155, 3: -0.372}
  self_care: {2: -0.212, 3: -0.326}
  activities: {2: -0.156, 3: -0.189}
  pain: {2: -0.112, 3: -0.265}
  anxiety: {2: -0.09, 3: -0.204}
extra_terms:
  - {any_of: [3], add: -0.174}
