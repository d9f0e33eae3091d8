name: trinidad-and-tobago
instrument: eq5d3l
title: "Trinidad and Tobago, time trade-off"
source: "doi:10.1016/j.vhri.2016.07.010, PMID 27986200"
start: 1
terms:
  mobility: {2: -0.045, 3: -0.412}
  self_care: {2: -0.064, 3: -0.172}
  activities: {2: -0.043, 3: -0.117}
  pain: {2: -0.064, 3: -0.23}
  anxiety: {2: -0.011, 3: -0.139}
extra_terms:
  - {any_of: [2, 3], add: -0.093}
