name: tunisia
instrument: eq5d3l
title: "Tunisia, time trade-off"
source: "doi:10.1007/s11136-020-02730-z, PMID 33447958"
start: 1
terms:
  mobility: {2: -0.076, 3: -0.597}
  self_care: {2: -0.165, 3: -0.34}
  activities: {2: -0.078, 3: -0.251}
  pain: {2: -0.057, 3: -0.276}
  anxiety: {2: -0.095, 3: -0.332}
