name: singapore
instrument: eq5d5l
title: "Singapore"
source: "doi:10.1007/s40273-025-01519-7, PMID 40880001"
start: 1
terms:
  mobility: {2: -0.06515843, 3: -0.12925925, 4: -0.31425328, 5: -0.39063292}
  self_care: {2: -0.06329752, 3: -0.12081511, 4: -0.27394023, 5: -0.32843878}
  activities: {2: -0.06974331, 3: -0.12710424, 4: -0.24620166, 5: -0.27766045}
  pain: {2: -0.04439036, 3: -0.14469826, 4: -0.47881629, 5: -0.5722395}
  anxiety: {2: -0.08578835, 3: -0.17940256, 4: -0.43180251, 5: -0.49681671}
extra_terms:
  - {when: {mobility: 2, anxiety: 2}, add: 0.00694155}
  - {when: {mobility: 2, anxiety: 3}, add: 0.0138831}
  - {when: {mobility: 2, anxiety: 4}, add: 0.02082465}
  - {when: {mobility: 2, anxiety: 5}, add: 0.0277662}
  - {when: {mobility: 3, anxiety: 2}, add: 0.0138831}
  - {when: {mobility: 3, anxiety: 3}, add: 0.0277662}
  - {when: {mobility: 3, anxiety: 4}, add: 0.0416493}
  - {when: {mobility: 3, anxiety: 5}, add: 0.0555324}
  - {when: {mobility: 4, anxiety: 2}, add: 0.02082465}
  - {when: {mobility: 4, anxiety: 3}, add: 0.0416493}
  - {when: {mobility: 4, anxiety: 4}, add: 0.06247395}
  - {when: {mobility: 4, anxiety: 5}, add: 0.0832986}
  - {when: {mobility: 5, anxiety: 2}, add: 0.0277662}
  - {when: {mobility: 5, anxiety: 3}, add: 0.0555324}
  - {when: {mobility: 5, anxiety: 4}, add: 0.0832986}
  - {when: {mobility: 5, anxiety: 5}, add: 0.1110648}
  - {when: {pain: 2, anxiety: 2}, add: 0.00650446}
  - {when: {pain: 2, anxiety: 3}, add: 0.01300892}
  - {when: {pain: 2, anxiety: 4}, add: 0.01951338}
  - {when: {pain: 2, anxiety: 5}, add: 0.02601784}
  - {when: {pain: 3, anxiety: 2}, add: 0.01300892}
  - {when: {pain: 3, anxiety: 3}, add: 0.02601784}
  - {when: {pain: 3, anxiety: 4}, add: 0.03902676}
  - {when: {pain: 3, anxiety: 5}, add: 0.05203568}
  - {when: {pain: 4, anxiety: 2}, add: 0.01951338}
  - {when: {pain: 4, anxiety: 3}, add: 0.03902676}
  - {when: {pain: 4, anxiety: 4}, add: 0.05854014}
  - {when: {pain: 4, anxiety: 5}, add: 0.07805352}
  - {when: {pain: 5, anxiety: 2}, add: 0.02601784}
  - {when: {pain: 5, anxiety: 3}, add: 0.05203568}
  - {when: {pain: 5, anxiety: 4}, add: 0.07805352}
  - {when: {pain: 5, anxiety: 5}, add: 0.10407136}
