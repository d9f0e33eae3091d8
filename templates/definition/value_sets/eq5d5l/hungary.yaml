name: hungary
instrument: eq5d5l
title: "Hungary"
source: "doi:10.1016/j.jval.2020.03.019, PMID 32940242"
start: 1
terms:
  mobility: {2: -0.035, 3: -0.089, 4: -0.263, 5: -0.455}
  self_care: {2: -0.045, 3: -0.089, 4: -0.241, 5: -0.366}
  activities: {2: -0.035, 3: -0.085, 4: -0.217, 5: -0.276}
  pain: {2: -0.043, 3: -0.073, 4: -0.288, 5: -0.411}
  anxiety: {2: -0.04, 3: -0.093, 4: -0.261, 5: -0.34}
