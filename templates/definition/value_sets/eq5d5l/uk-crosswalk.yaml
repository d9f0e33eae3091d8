name: uk-crosswalk
instrument: eq5d5l
title: "United Kingdom, crosswalk to the 3L value set"
source: "van Hout et al. 2012, doi:10.1016/j.jval.2012.02.008, PMID 22867780, on the values of Dolan 1997"
start: 1
terms:
  mobility: {2: -0.069, 3: -0.314}
  self_care: {2: -0.104, 3: -0.214}
  activities: {2: -0.036, 3: -0.094}
  pain: {2: -0.123, 3: -0.386}
  anxiety: {2: -0.071, 3: -0.236}
extra_terms: [{any_of: [2, 3], add: -0.081}, {any_of: [3], add: -0.269}]
crosswalk: van-hout-2012
round_to: [4, 3]
