name: taiwan
instrument: eq5d3l
title: "Taiwan, time trade-off"
source: "doi:10.1016/j.jfma.2012.12.015, PMID 24183199"
start: 1
terms:
  mobility: {2: -0.123, 3: -0.272}
  self_care: {2: -0.167, 3: -0.276}
  activities: {2: -0.085, 3: -0.208}
  pain: {2: -0.121, 3: -0.261}
  anxiety: {2: -0.154, 3: -0.282}
extra_terms:
  - {any_of: [2, 3], add: -0.185}
  - {any_of: [3], add: -0.19}
