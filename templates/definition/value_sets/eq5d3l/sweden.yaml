name: sweden
instrument: eq5d3l
title: "Sweden, experience-based time trade-off"
source: "Burström et al. 2014, doi:10.1007/s11136-013-0496-4, PMID 23975375"
start: 0.9694
terms:
  mobility: {2: -0.0666, 3: -0.1247}
  self_care: {2: -0.0276, 3: -0.0276}
  activities: {2: -0.1012, 3: -0.1355}
  pain: {2: -0.0345, 3: -0.0904}
  anxiety: {2: -0.0552, 3: -0.2077}
extra_terms: [{any_of: [3], add: -0.0433}]
