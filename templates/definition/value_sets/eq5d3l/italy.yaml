name: italy
instrument: eq5d3l
title: "Italy, time trade-off"
source: "doi:10.1016/j.jval.2013.04.008, PMID 23947975"
start: 1
terms:
  mobility: {2: -0.076, 3: -0.518}
  self_care: {2: -0.1, 3: -0.289}
  activities: {2: -0.085, 3: -0.198}
  pain: {2: -0.098, 3: -0.334}
  anxiety: {2: -0.095, 3: -0.213}
extra_terms:
  - {any_of: [2, 3], beyond: 1, power: 1, add: 0.043}
