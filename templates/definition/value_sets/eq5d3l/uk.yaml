name: uk
instrument: eq5d3l
title: "United Kingdom, time trade-off"
source: "Dolan 1997, doi:10.1097/00005650-199711000-00002, PMID 9366889"
start: 1
terms:
  mobility: {2: -0.069, 3: -0.314}
  self_care: {2: -0.104, 3: -0.214}
  activities: {2: -0.036, 3: -0.094}
  pain: {2: -0.123, 3: -0.386}
  anxiety: {2: -0.071, 3: -0.236}
extra_terms: [{any_of: [2, 3], add: -0.081}, {any_of: [3], add: -0.269}]
