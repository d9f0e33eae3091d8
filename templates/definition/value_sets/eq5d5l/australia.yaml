name: australia
instrument: eq5d5l
title: "Australia"
source: "doi:10.1007/s40273-023-01243-0, PMID 36720793"
start: 1
terms:
  mobility: {2: -0.039, 3: -0.067, 4: -0.237, 5: -0.242}
  self_care: {2: -0.03, 3: -0.058, 4: -0.213, 5: -0.221}
  activities: {3: -0.055, 4: -0.162, 5: -0.162}
  pain: {2: -0.044, 3: -0.081, 4: -0.276, 5: -0.285}
  anxiety: {2: -0.032, 3: -0.066, 4: -0.238, 5: -0.238}
extra_terms:
  - {any_of: [5], add: -0.153}
