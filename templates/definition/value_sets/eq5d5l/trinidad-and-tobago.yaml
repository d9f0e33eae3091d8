name: trinidad-and-tobago
instrument: eq5d5l
title: "Trinidad and Tobago"
source: "doi:10.1186/s12955-024-02266-7, PMID 38956543"
start: 1
terms:
  mobility: {2: -0.027, 3: -0.085, 4: -0.187, 5: -0.368}
  self_care: {2: -0.024, 3: -0.072, 4: -0.15, 5: -0.232}
  activities: {2: -0.011, 3: -0.065, 4: -0.146, 5: -0.219}
  pain: {2: -0.044, 3: -0.128, 4: -0.311, 5: -0.48}
  anxiety: {2: -0.02, 3: -0.074, 4: -0.161, 5: -0.264}
