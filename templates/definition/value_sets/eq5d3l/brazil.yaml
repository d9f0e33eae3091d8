name: brazil
instrument: eq5d3l
title: "Brazil, time trade-off"
source: "doi:10.1016/j.vhri.2013.01.009, PMID 29702778"
start: 1
terms:
  mobility: {2: -0.12, 3: -0.363}
  self_care: {2: -0.112, 3: -0.218}
  activities: {2: -0.097, 3: -0.184}
  pain: {2: -0.064, 3: -0.168}
  anxiety: {2: -0.05, 3: -0.095}
extra_terms:
  - {any_of: [2, 3], add: -0.149}
