name: netherlands-2026
instrument: eq5d3l
title: "Netherlands 2026, time trade-off"
source: "doi:10.1007/s10198-025-01892-2, PMID 41525009"
start: 1
terms:
  mobility: {2: -0.045, 3: -0.424}
  self_care: {2: -0.059, 3: -0.144}
  activities: {2: -0.011, 3: -0.132}
  pain: {2: -0.114, 3: -0.509}
  anxiety: {2: -0.096, 3: -0.36}
extra_terms:
  - {any_of: [2, 3], add: -0.154}
