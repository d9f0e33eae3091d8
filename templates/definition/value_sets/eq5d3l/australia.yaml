name: australia
instrument: eq5d3l
title: "Australia, time trade-off"
source: "doi:10.1016/j.jval.2011.04.009, PMID 21914515"
start: 1
terms:
  mobility: {2: -0.068, 3: -0.374}
  self_care: {2: -0.087, 3: -0.267}
  activities: {2: -0.053, 3: -0.139}
  pain: {2: -0.068, 3: -0.449}
  anxiety: {2: -0.097, 3: -0.397}
extra_terms:
  - {any_of: [2, 3], add: -0.105}
  - {when: {mobility: 3, self_care: 3}, add: 0.064}
  - {when: {mobility: 3, activities: 3}, add: -0.025}
  - {when: {mobility: 3, pain: 3}, add: 0.092}
  - {when: {mobility: 3, anxiety: 3}, add: 0.013}
  - {when: {self_care: 3, activities: 3}, add: -0.055}
  - {when: {self_care: 3, pain: 3}, add: 0.09}
  - {when: {self_care: 3, anxiety: 3}, add: 0.105}
  - {when: {activities: 3, pain: 3}, add: 0.025}
  - {when: {activities: 3, anxiety: 3}, add: 0.043}
  - {when: {pain: 3, anxiety: 3}, add: 0.185}
# In these states the value set departs from its model.
states:
  12133: 0.154
  12233: 0.101
  13133: 0.154
  13233: 0.101
  13332: 0.02
  13333: 0.02
  22133: 0.086
  22233: 0.033
  23133: 0.086
  23233: 0.033
  23332: -0.048
  23333: -0.048
  32133: -0.083
  32233: -0.136
  32333: -0.206
  33132: -0.045
  33133: -0.083
  33232: -0.098
  33233: -0.136
  33323: -0.199
  33332: -0.217
  33333: -0.217
