name: uk-2026
instrument: eq5d5l
title: United Kingdom
source: "Rowen et al. 2026, doi:10.1016/j.jval.2026.03.008"
start: 1
terms:
  mobility: {2: -0.032, 3: -0.058, 4: -0.179, 5: -0.279}
  self_care: {2: -0.038, 3: -0.06, 4: -0.162, 5: -0.206}
  activities: {2: -0.049, 3: -0.086, 4: -0.184, 5: -0.212}
  pain: {2: -0.056, 3: -0.066, 4: -0.371, 5: -0.479}
  anxiety: {2: -0.041, 3: -0.126, 4: -0.313, 5: -0.391}
