id: dvtqol
title: Deep Venous Thrombosis Quality of Life (DVTQOL)
specimen: true
source: "Hedner et al. 2004, Health and Quality of Life Outcomes 2:30, doi:10.1186/1477-7525-2-30"
licence: Developed at AstraZeneca R&D. The paper names no licence holder; ask its authors.
higher_is: worse
intro: "How much, or how often, has each of these troubled you?"
assumptions:
  - The answers are coded 1 to 7.
  - >-
    The paper has two sets of response labels, for distress and for frequency, and does not say which item
    takes which. The specimen labels only the two ends.
notes:
  - "The paper gives the range of the total as 30 to 210, which 29 items cannot give. It is 29 to 203."
option_lists:
  seven_points:
    - {code: 1, label: "Not at all, or never"}
    - {code: 2, label: 2}
    - {code: 3, label: 3}
    - {code: 4, label: 4}
    - {code: 5, label: 5}
    - {code: 6, label: 6}
    - {code: 7, label: "Extremely, or always"}
items:
  - {id: q1, text: Feeling weak, type: choice, options: seven_points}
  - {id: q2, text: Worry about health, type: choice, options: seven_points}
  - {id: q3, text: Tiredness, type: choice, options: seven_points}
  - {id: q4, text: Not living as wished, type: choice, options: seven_points}
  - {id: q5, text: Worry about the future, type: choice, options: seven_points}
  - {id: q6, text: Irritability, type: choice, options: seven_points}
  - {id: q7, text: Frustration or impatience, type: choice, options: seven_points}
  - {id: q8, text: Leg pain, type: choice, options: seven_points}
  - {id: q9, text: Ankle swelling, type: choice, options: seven_points}
  - {id: q10, text: Tired leg, type: choice, options: seven_points}
  - {id: q11, text: Leg cramp, type: choice, options: seven_points}
  - {id: q12, text: Tense muscles, type: choice, options: seven_points}
  - {id: q13, text: Numbness or pins and needles, type: choice, options: seven_points}
  - {id: q14, text: Leg bruises, type: choice, options: seven_points}
  - {id: q15, text: Heavy leg, type: choice, options: seven_points}
  - {id: q16, text: Falls or cuts, type: choice, options: seven_points}
  - {id: q17, text: Long walks, type: choice, options: seven_points}
  - {id: q18, text: Standing for long, type: choice, options: seven_points}
  - {id: q19, text: Giving up physical activity, type: choice, options: seven_points}
  - {id: q20, text: Climbing stairs, type: choice, options: seven_points}
  - {id: q21, text: Annoyance at monitoring, type: choice, options: seven_points}
  - {id: q22, text: Inconvenience of monitoring, type: choice, options: seven_points}
  - {id: q23, text: Things given up for monitoring, type: choice, options: seven_points}
  - {id: q24, text: Falling asleep, type: choice, options: seven_points}
  - {id: q25, text: Waking at night, type: choice, options: seven_points}
  - {id: q26, text: Poor sleep, type: choice, options: seven_points}
  - {id: q27, text: Watching food and drink, type: choice, options: seven_points}
  - {id: q28, text: Avoiding some food or drink, type: choice, options: seven_points}
  - {id: q29, text: Thinking about the right food and drink, type: choice, options: seven_points}
scales:
  - {id: emotional, label: Emotional distress, method: sum, items: [q1, q2, q3, q4, q5, q6, q7]}
  - {id: symptoms, label: Symptoms, method: sum, items: [q8, q9, q10, q11, q12, q13, q14, q15]}
  - {id: physical, label: Limits on physical activity, method: sum, items: [q16, q17, q18, q19, q20]}
  - {id: monitoring, label: Blood monitoring, method: sum, items: [q21, q22, q23]}
  - {id: sleep, label: Sleep, method: sum, items: [q24, q25, q26]}
  - {id: diet, label: Diet, method: sum, items: [q27, q28, q29]}
  - id: total
    label: Total
    method: sum
    items: [q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15, q16, q17, q18, q19, q20, q21,
            q22, q23, q24, q25, q26, q27, q28, q29]
