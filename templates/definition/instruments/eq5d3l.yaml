id: eq5d3l
title: EQ-5D-3L
specimen: true
source: The EuroQol Group; used by Hedner et al. 2004
licence: "Copyright EuroQol Research Foundation (euroqol.org), with which every use must be registered"
higher_is: worse
intro: Your health today.
value_set: uk
option_lists:
  problems:
    - {code: 1, label: No problems}
    - {code: 2, label: Some problems}
    - {code: 3, label: Extreme problems}
  degree:
    - {code: 1, label: None}
    - {code: 2, label: Moderate}
    - {code: 3, label: Extreme}
items:
  - {id: mobility, text: Mobility, type: choice, options: problems}
  - {id: self_care, text: Self-care, type: choice, options: problems}
  - {id: activities, text: Usual activities, type: choice, options: problems}
  - {id: pain, text: Pain or discomfort, type: choice, options: degree}
  - {id: anxiety, text: Anxiety or depression, type: choice, options: degree}
  - id: vas
    text: "Your health today, from 0 to 100"
    type: vas
    min: 0
    max: 100
    layout: upright
    low_label: Worst health
    high_label: Best health
    higher_is: better
scales:
  - id: profile
    label: Health profile
    method: profile
    items: [mobility, self_care, activities, pain, anxiety]
  - id: index
    label: Index
    method: value_set
    items: [mobility, self_care, activities, pain, anxiety]
    higher_is: better
