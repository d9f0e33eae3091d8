name: srilanka
instrument: eq5d3l
title: "Sri Lanka, time trade-off"
source: "doi:10.1007/s11136-014-0906-2, PMID 25543271"
start: 1
terms:
  mobility: {2: -0.166, 3: -1.071}
  self_care: {2: -0.119, 3: -0.337}
  activities: {2: -0.071, 3: -0.419}
  pain: {2: -0.057, 3: -0.3}
  anxiety: {2: -0.044, 3: -0.194}
extra_terms:
  - {any_of: [2, 3], add: -0.152}
  - {when: {mobility: 2, activities: 2}, add: -0.053}
  - {when: {mobility: 3, self_care: 3}, add: 0.182}
  - {when: {mobility: 3, activities: 3}, add: 0.208}
  - {when: {mobility: 3, pain: 3}, add: 0.181}
  - {when: {mobility: 3, anxiety: 3}, add: 0.113}
  - {when: {self_care: 3, activities: 2}, add: -0.048}
  - {when: {activities: 3, pain: 3}, add: 0.078}
