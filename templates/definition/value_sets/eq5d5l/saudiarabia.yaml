name: saudiarabia
instrument: eq5d5l
title: "Saudi Arabia"
source: "doi:10.1016/j.jval.2024.01.017, PMID 38342365"
start: 1
terms:
  mobility: {2: -0.046, 3: -0.074, 4: -0.226, 5: -0.427}
  self_care: {2: -0.036, 3: -0.06, 4: -0.172, 5: -0.268}
  activities: {2: -0.024, 3: -0.048, 4: -0.12, 5: -0.191}
  pain: {2: -0.039, 3: -0.093, 4: -0.341, 5: -0.445}
  anxiety: {2: -0.042, 3: -0.111, 4: -0.268, 5: -0.352}
