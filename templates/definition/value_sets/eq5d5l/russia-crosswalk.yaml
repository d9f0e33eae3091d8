name: russia-crosswalk
instrument: eq5d5l
title: "Russia, crosswalk to the 3L value set"
source: "doi:10.1007/s11136-021-02804-6, PMID 33713323"
start: 1
terms:
  mobility: {2: -0.041, 3: -0.458}
  self_care: {2: -0.075, 3: -0.246}
  activities: {2: -0.073, 3: -0.242}
  pain: {2: -0.066, 3: -0.377}
  anxiety: {2: -0.041, 3: -0.179}
crosswalk: van-hout-2012
round_to: [4, 3]
