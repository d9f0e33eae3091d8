name: japan-dce
instrument: eq5d5l
title: "Japan DCE"
source: "doi:10.1016/j.jval.2016.03.1834, PMID 27565282"
start: 1
terms:
  mobility: {2: -0.0654, 3: -0.1125, 4: -0.1792, 5: -0.2397}
  self_care: {2: -0.038, 3: -0.0701, 4: -0.1175, 5: -0.1606}
  activities: {2: -0.0572, 3: -0.0918, 4: -0.1551, 5: -0.1729}
  pain: {2: -0.0406, 3: -0.068, 4: -0.124, 5: -0.193}
  anxiety: {2: -0.0781, 3: -0.1111, 4: -0.173, 5: -0.1968}
extra_terms:
  - {any_of: [2, 3, 4, 5], add: -0.0616}
