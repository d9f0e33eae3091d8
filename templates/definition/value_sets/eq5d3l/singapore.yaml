name: singapore
instrument: eq5d3l
title: "Singapore, time trade-off"
source: "doi:10.1007/s40273-014-0142-1, PMID 24519603"
start: 1
terms:
  mobility: {2: -0.1678, 3: -0.304}
  self_care: {2: -0.1615, 3: -0.3465}
  activities: {2: -0.2555, 3: -0.3209}
  pain: {2: -0.1462, 3: -0.2291}
  anxiety: {2: -0.1501, 3: -0.2784}
extra_terms:
  - {any_of: [3], add: -0.2905}
