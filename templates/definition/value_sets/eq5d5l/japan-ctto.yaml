name: japan-ctto
instrument: eq5d5l
title: "Japan cTTO"
source: "doi:10.1016/j.jval.2016.03.1834, PMID 27565282"
start: 1
terms:
  mobility: {2: -0.0639, 3: -0.1126, 4: -0.179, 5: -0.2429}
  self_care: {2: -0.0436, 3: -0.0767, 4: -0.1243, 5: -0.1597}
  activities: {2: -0.0504, 3: -0.0911, 4: -0.1479, 5: -0.1748}
  pain: {2: -0.0445, 3: -0.0682, 4: -0.1314, 5: -0.1912}
  anxiety: {2: -0.0718, 3: -0.1105, 4: -0.1682, 5: -0.196}
extra_terms:
  - {any_of: [2, 3, 4, 5], add: -0.0609}
