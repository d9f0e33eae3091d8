name: jordan-crosswalk
instrument: eq5d5l
title: "Jordan, crosswalk to the 3L value set"
source: "doi:10.1007/s10198-024-01712-z, PMID 39225720"
start: 1
# The published crosswalk does not follow from the terms of the 3L set, and differs from them by up to 0.012.
# These terms were solved from 242 of its values. Other states may be off by 0.001.
terms:
  mobility: {2: -0.120813, 3: -0.501701}
  self_care: {2: -0.17882, 3: -0.289594}
  activities: {2: -0.087798, 3: -0.139626}
  pain: {2: -0.08588, 3: -0.292282}
  anxiety: {2: -0.100682, 3: -0.337011}
crosswalk: van-hout-2012
round_to: [3]
