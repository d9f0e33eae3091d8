name: russia-crosswalk
instrument: eq5d5l
title: "Russia, crosswalk to the 3L value set"
source: "doi:10.1007/s11136-021-02804-6, PMID 33713323"
# The 3L set has no extra terms, so the crosswalk is a term for each answer. The published values have
# those terms rounded to three places.
start: 1
terms:
  mobility: {2: -0.034, 3: -0.041, 4: -0.071, 5: -0.458}
  self_care: {2: -0.062, 3: -0.075, 4: -0.117, 5: -0.246}
  activities: {2: -0.059, 3: -0.073, 4: -0.129, 5: -0.242}
  pain: {2: -0.053, 3: -0.066, 4: -0.19, 5: -0.377}
  anxiety: {2: -0.033, 3: -0.041, 4: -0.109, 5: -0.179}
