name: newzealand
instrument: eq5d5l
title: "New Zealand"
source: "doi:10.1016/j.socscimed.2019.112707, PMID 31945596"
start: 1
terms:
  mobility: {2: -0.056, 3: -0.129, 4: -0.229, 5: -0.35}
  self_care: {2: -0.066, 3: -0.145, 4: -0.249, 5: -0.37}
  activities: {2: -0.05, 3: -0.117, 4: -0.217, 5: -0.34}
  pain: {2: -0.055, 3: -0.13, 4: -0.242, 5: -0.381}
  anxiety: {2: -0.072, 3: -0.157, 4: -0.265, 5: -0.389}
