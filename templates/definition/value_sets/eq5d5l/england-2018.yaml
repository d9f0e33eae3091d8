name: england-2018
instrument: eq5d5l
title: England
source: "Devlin et al. 2018, doi:10.1002/hec.3564, PMID 28833869"
start: 1
terms:
  mobility: {2: -0.058, 3: -0.076, 4: -0.207, 5: -0.274}
  self_care: {2: -0.05, 3: -0.08, 4: -0.164, 5: -0.203}
  activities: {2: -0.05, 3: -0.063, 4: -0.162, 5: -0.184}
  pain: {2: -0.063, 3: -0.084, 4: -0.276, 5: -0.335}
  anxiety: {2: -0.078, 3: -0.104, 4: -0.285, 5: -0.289}
