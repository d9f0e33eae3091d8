name: portugal
instrument: eq5d3l
title: "Portugal, time trade-off"
source: "doi:10.1007/s11136-013-0448-z, PMID 23748906"
start: 1
terms:
  mobility: {2: -0.30543, 3: -0.89017}
  self_care: {2: -0.35397, 3: -0.79608}
  activities: {2: -0.29849, 3: -0.75906}
  pain: {2: -0.30633, 3: -0.70274}
  anxiety: {2: -0.23328, 3: -0.63208}
extra_terms:
  - {any_of: [2, 3], beyond: 1, power: 1, add: 0.43663}
  - {any_of: [2], beyond: 1, power: 1, add: -0.24028}
  - {any_of: [3], beyond: 1, power: 2, add: 0.03358}
