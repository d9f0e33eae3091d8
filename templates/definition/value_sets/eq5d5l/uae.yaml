name: uae
instrument: eq5d5l
title: "United Arab Emirates"
source: "doi:10.1016/j.jval.2025.01.003, PMID 39880198"
start: 1
terms:
  mobility: {2: -0.075, 3: -0.1, 4: -0.261, 5: -0.438}
  self_care: {2: -0.057, 3: -0.082, 4: -0.196, 5: -0.268}
  activities: {2: -0.038, 3: -0.062, 4: -0.159, 5: -0.232}
  pain: {2: -0.047, 3: -0.072, 4: -0.261, 5: -0.359}
  anxiety: {2: -0.062, 3: -0.129, 4: -0.268, 5: -0.357}
