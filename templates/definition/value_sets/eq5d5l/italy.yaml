name: italy
instrument: eq5d5l
title: "Italy"
source: "doi:10.1016/j.socscimed.2021.114519, PMID 34736804"
start: 1
terms:
  mobility: {2: -0.051, 3: -0.064, 4: -0.244, 5: -0.329}
  self_care: {2: -0.046, 3: -0.056, 4: -0.216, 5: -0.257}
  activities: {2: -0.05, 3: -0.064, 4: -0.225, 5: -0.255}
  pain: {2: -0.047, 3: -0.088, 4: -0.353, 5: -0.408}
  anxiety: {2: -0.044, 3: -0.109, 4: -0.318, 5: -0.322}
