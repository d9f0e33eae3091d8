id: ausviquol
title: Australian Vascular Quality of Life Index (AUSVIQUOL)
specimen: true
source: >-
  Smith, Borchard, Hinton and Scott 2007, The Australian Vascular Quality of Life Index (AUSVIQUOL): an
  improved clinical quality of life tool for peripheral vascular disease
licence: Printed in the paper as Figure 2. It names no licence holder; ask its authors.
higher_is: better
notes:
  - The copy of the paper that this file was made from lacks the topics of q1 to q6.
option_lists:
  five_steps:
    - {code: 1, label: Best, points: 10}
    - {code: 2, label: Second best, points: 5}
    - {code: 3, label: Middle, points: 2}
    - {code: 4, label: Second worst, points: 1}
    - {code: 5, label: Worst, points: 0}
items:
  - id: q1
    text: "General health, topic 1"
    type: choice
    options: five_steps
    heading: General health
  - {id: q2, text: "General health, topic 2", type: choice, options: five_steps}
  - {id: q3, text: "General health, topic 3", type: choice, options: five_steps}
  - id: q4
    text: "Function, mobility and pain, topic 1"
    type: choice
    options: five_steps
    heading: "Function, mobility and pain"
  - {id: q5, text: "Function, mobility and pain, topic 2", type: choice, options: five_steps}
  - {id: q6, text: "Function, mobility and pain, topic 3", type: choice, options: five_steps}
  - {id: q7, text: "Fits, faints or memory trouble", type: choice, options: five_steps}
  - {id: q8, text: Eyesight for reading, type: choice, options: five_steps}
  - id: q9
    text: "Seeing people, and hobbies"
    type: choice
    options: five_steps
    heading: Social life and mood
  - {id: q10, text: Low or anxious mood, type: choice, options: five_steps}
  - {id: changes, text: Changes that have made life worse, type: text, lines: 4}
scales:
  - {id: general_health, label: General health perceptions, method: sum, items: [q1, q2, q3]}
  - {id: function, label: "Function, mobility and pain", method: sum, items: [q4, q5, q6, q7, q8]}
  - {id: psychosocial, label: Psycho-social aspects, method: sum, items: [q9, q10]}
  - {id: total, label: Total, method: sum, items: [q1, q2, q3, q4, q5, q6, q7, q8, q9, q10]}
  - id: category
    label: Quality of life category
    method: bands
    items: [total]
    bands:
      - {label: Poor, min: 0}
      - {label: Fair, min: 21}
      - {label: Good, min: 55}
      - {label: Very good, min: 80}
      - {label: Excellent, min: 100}
