name: indonesia
instrument: eq5d5l
title: "Indonesia"
source: "doi:10.1007/s40273-017-0538-9, PMID 28695543"
start: 1
terms:
  mobility: {2: -0.119, 3: -0.192, 4: -0.41, 5: -0.613}
  self_care: {2: -0.101, 3: -0.14, 4: -0.248, 5: -0.316}
  activities: {2: -0.09, 3: -0.156, 4: -0.301, 5: -0.385}
  pain: {2: -0.086, 3: -0.095, 4: -0.198, 5: -0.246}
  anxiety: {2: -0.079, 3: -0.134, 4: -0.227, 5: -0.305}
