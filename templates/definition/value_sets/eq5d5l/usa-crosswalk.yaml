name: usa-crosswalk
instrument: eq5d5l
title: "United States, crosswalk to the 3L value set"
source: "doi:10.1016/j.jval.2012.02.008, PMID 22867780; 3L values: doi:10.1097/00005650-200503000-00003, PMID 15725977"
start: 1
terms:
  mobility: {2: -0.146016, 3: -0.557685}
  self_care: {2: -0.1753425, 3: -0.4711896}
  activities: {2: -0.1397295, 3: -0.3742594}
  pain: {2: -0.1728907, 3: -0.5371011}
  anxiety: {2: -0.156223, 3: -0.4501876}
extra_terms:
  - {any_of: [2, 3], beyond: 1, power: 1, add: 0.1395949}
  - {any_of: [2], beyond: 1, power: 2, add: -0.0106868}
  - {any_of: [3], beyond: 1, power: 1, add: 0.1215579}
  - {any_of: [3], beyond: 1, power: 2, add: 0.0147963}
crosswalk: van-hout-2012
round_walks_to: 3
round_to: [4, 3]
