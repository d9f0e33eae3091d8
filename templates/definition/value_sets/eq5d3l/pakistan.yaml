name: pakistan
instrument: eq5d3l
title: "Pakistan, time trade-off"
source: "doi:10.1007/s41669-023-00437-8, PMID 37702988"
start: 1
terms:
  mobility: {2: -0.049, 3: -0.279}
  self_care: {2: -0.057, 3: -0.217}
  activities: {2: -0.04, 3: -0.28}
  pain: {2: -0.035, 3: -0.214}
  anxiety: {2: -0.036, 3: -0.181}
