id: sf36
title: "36-item health survey (SF-36 version 1, RAND-36)"
specimen: true
source: "Ware and Sherbourne 1992, Medical Care 30:473-483; used by Hedner et al. 2004 and Smith et al. 2007"
licence: RAND publishes the RAND-36 under its own terms (rand.org). The SF-36 is licensed by QualityMetric.
higher_is: better
notes:
  - "Every answer is coded by the position of its box from 1, so Yes is 1 and No is 2."
  - These rules are not those of SF-36 version 2.
  - q2 is in no scale.
option_lists:
  rating:
    - {code: 1, label: Excellent}
    - {code: 2, label: Very good}
    - {code: 3, label: Good}
    - {code: 4, label: Fair}
    - {code: 5, label: Poor}
  change:
    - {code: 1, label: Much better}
    - {code: 2, label: Better}
    - {code: 3, label: The same}
    - {code: 4, label: Worse}
    - {code: 5, label: Much worse}
  limited:
    - {code: 1, label: Limited a lot}
    - {code: 2, label: Limited a little}
    - {code: 3, label: Not limited}
  yes_no:
    - {code: 1, label: Yes}
    - {code: 2, label: No}
  extent:
    - {code: 1, label: Not at all}
    - {code: 2, label: A little}
    - {code: 3, label: Moderately}
    - {code: 4, label: A lot}
    - {code: 5, label: Extremely}
  pain:
    - {code: 1, label: None}
    - {code: 2, label: Very mild}
    - {code: 3, label: Mild}
    - {code: 4, label: Moderate}
    - {code: 5, label: Severe}
    - {code: 6, label: Very severe}
  time_6:
    - {code: 1, label: Always}
    - {code: 2, label: Mostly}
    - {code: 3, label: Often}
    - {code: 4, label: At times}
    - {code: 5, label: Rarely}
    - {code: 6, label: Never}
  time_5:
    - {code: 1, label: Always}
    - {code: 2, label: Mostly}
    - {code: 3, label: At times}
    - {code: 4, label: Rarely}
    - {code: 5, label: Never}
  truth:
    - {code: 1, label: True}
    - {code: 2, label: Mostly true}
    - {code: 3, label: Unsure}
    - {code: 4, label: Mostly false}
    - {code: 5, label: False}
items:
  - {id: q1, text: General health, type: choice, options: rating, higher_is: worse}
  - id: q2
    text: Health compared with a year ago
    type: choice
    options: change
    higher_is: worse
  - id: q3
    text: Vigorous activity
    type: choice
    options: limited
    heading: Limits that health puts on activities
  - {id: q4, text: Moderate activity, type: choice, options: limited}
  - {id: q5, text: Carrying shopping, type: choice, options: limited}
  - {id: q6, text: Several flights of stairs, type: choice, options: limited}
  - {id: q7, text: One flight of stairs, type: choice, options: limited}
  - {id: q8, text: Bending or kneeling, type: choice, options: limited}
  - {id: q9, text: A long walk, type: choice, options: limited}
  - {id: q10, text: A medium walk, type: choice, options: limited}
  - {id: q11, text: A short walk, type: choice, options: limited}
  - {id: q12, text: Washing or dressing, type: choice, options: limited}
  - id: q13
    text: Less time spent
    type: choice
    options: yes_no
    heading: "Work and daily tasks, because of physical health"
  - {id: q14, text: Less done, type: choice, options: yes_no}
  - {id: q15, text: Limited in kind, type: choice, options: yes_no}
  - {id: q16, text: Harder to do, type: choice, options: yes_no}
  - id: q17
    text: Less time spent on them
    type: choice
    options: yes_no
    heading: "Work and daily tasks, because of emotional problems"
  - {id: q18, text: Less achieved, type: choice, options: yes_no}
  - {id: q19, text: Less care taken, type: choice, options: yes_no}
  - id: q20
    text: Interference with social life
    type: choice
    options: extent
    heading: Social life and pain
    higher_is: worse
  - {id: q21, text: Amount of pain, type: choice, options: pain, higher_is: worse}
  - id: q22
    text: Interference of pain with work
    type: choice
    options: extent
    higher_is: worse
  - {id: q23, text: Lively, type: choice, options: time_6, heading: How much of the time, higher_is: worse}
  - {id: q24, text: Nervous, type: choice, options: time_6}
  - {id: q25, text: Very low, type: choice, options: time_6}
  - {id: q26, text: Calm, type: choice, options: time_6, higher_is: worse}
  - {id: q27, text: Energetic, type: choice, options: time_6, higher_is: worse}
  - {id: q28, text: Sad, type: choice, options: time_6}
  - {id: q29, text: Worn out, type: choice, options: time_6}
  - {id: q30, text: Happy, type: choice, options: time_6, higher_is: worse}
  - {id: q31, text: Tired, type: choice, options: time_6}
  - {id: q32, text: Time when health limited social life, type: choice, options: time_5}
  - {id: q33, text: Falling ill easily, type: choice, options: truth, heading: Views of your health}
  - {id: q34, text: As healthy as others, type: choice, options: truth, higher_is: worse}
  - {id: q35, text: Expecting worse health, type: choice, options: truth}
  - {id: q36, text: Excellent health, type: choice, options: truth, higher_is: worse}
derived:
  - id: q22_recoded
    label: "Interference of pain, given the amount of pain"
    method: recode
    items: [q22]
    cases:
      - {when: {item: q21, one_of: [1]}, recode: {1: 6, 2: 4, 3: 3, 4: 2, 5: 1}}
      - {when: {item: q21, one_of: [2, 3, 4, 5, 6]}, recode: {1: 5, 2: 4, 3: 3, 4: 2, 5: 1}}
      - {recode: {1: 6, 2: 4.75, 3: 3.5, 4: 2.25, 5: 1}}
scales:
  - id: pf
    label: Physical functioning
    method: sum
    items: [q3, q4, q5, q6, q7, q8, q9, q10, q11, q12]
    max_missing: 5
    rescale: [0, 100]
  - id: rp
    label: "Role limits, physical"
    method: sum
    items: [q13, q14, q15, q16]
    max_missing: 2
    rescale: [0, 100]
  - id: bp
    label: Bodily pain
    method: sum
    items: [q21, q22_recoded]
    recode_items: {q21: {1: 6, 2: 5.4, 3: 4.2, 4: 3.1, 5: 2.2, 6: 1}}
    max_missing: 1
    rescale: [0, 100]
  - id: gh
    label: General health
    method: sum
    items: [q1, q33, q34, q35, q36]
    reverse: [q34, q36]
    recode_items: {q1: {1: 5, 2: 4.4, 3: 3.4, 4: 2, 5: 1}}
    max_missing: 2
    rescale: [0, 100]
  - id: vt
    label: Vitality
    method: sum
    items: [q23, q27, q29, q31]
    reverse: [q23, q27]
    max_missing: 2
    rescale: [0, 100]
  - id: sf
    label: Social functioning
    method: sum
    items: [q20, q32]
    reverse: [q20]
    max_missing: 1
    rescale: [0, 100]
  - id: re
    label: "Role limits, emotional"
    method: sum
    items: [q17, q18, q19]
    max_missing: 1
    rescale: [0, 100]
  - id: mh
    label: Mental health
    method: sum
    items: [q24, q25, q26, q28, q30]
    reverse: [q26, q30]
    max_missing: 2
    rescale: [0, 100]
  - id: pcs
    label: Physical component summary (US 1990 norms)
    method: weighted_sum
    items: [pf, rp, bp, gh, vt, sf, re, mh]
    weights:
      pf: 0.42402
      rp: 0.35119
      bp: 0.31754
      gh: 0.24954
      vt: 0.02877
      sf: -0.00753
      re: -0.19206
      mh: -0.22069
    norms:
      pf: {mean: 84.52404, sd: 22.8949}
      rp: {mean: 81.19907, sd: 33.79729}
      bp: {mean: 75.49196, sd: 23.55879}
      gh: {mean: 72.21316, sd: 20.16964}
      vt: {mean: 61.05453, sd: 20.86942}
      sf: {mean: 83.59753, sd: 22.37642}
      re: {mean: 81.29467, sd: 33.02717}
      mh: {mean: 74.84212, sd: 18.01189}
    multiply: 10
    add: 50
  - id: mcs
    label: Mental component summary (US 1990 norms)
    method: weighted_sum
    items: [pf, rp, bp, gh, vt, sf, re, mh]
    weights:
      pf: -0.22999
      rp: -0.12329
      bp: -0.09731
      gh: -0.01571
      vt: 0.23534
      sf: 0.26876
      re: 0.43407
      mh: 0.48581
    norms:
      pf: {mean: 84.52404, sd: 22.8949}
      rp: {mean: 81.19907, sd: 33.79729}
      bp: {mean: 75.49196, sd: 23.55879}
      gh: {mean: 72.21316, sd: 20.16964}
      vt: {mean: 61.05453, sd: 20.86942}
      sf: {mean: 83.59753, sd: 22.37642}
      re: {mean: 81.29467, sd: 33.02717}
      mh: {mean: 74.84212, sd: 18.01189}
    multiply: 10
    add: 50
  - id: rand_pf
    label: Physical functioning (RAND-36)
    method: mean
    items: [q3, q4, q5, q6, q7, q8, q9, q10, q11, q12]
    max_missing: 9
    recode: {1: 0, 2: 50, 3: 100}
  - id: rand_rp
    label: "Role limits, physical (RAND-36)"
    method: mean
    items: [q13, q14, q15, q16]
    max_missing: 3
    recode: {1: 0, 2: 100}
  - id: rand_bp
    label: Bodily pain (RAND-36)
    method: mean
    items: [q21, q22]
    max_missing: 1
    recode_items: {q21: {1: 100, 2: 80, 3: 60, 4: 40, 5: 20, 6: 0}, q22: {1: 100, 2: 75, 3: 50, 4: 25, 5: 0}}
  - id: rand_gh
    label: General health (RAND-36)
    method: mean
    items: [q1, q33, q34, q35, q36]
    max_missing: 4
    recode_items:
      q1: {1: 100, 2: 75, 3: 50, 4: 25, 5: 0}
      q33: {1: 0, 2: 25, 3: 50, 4: 75, 5: 100}
      q34: {1: 100, 2: 75, 3: 50, 4: 25, 5: 0}
      q35: {1: 0, 2: 25, 3: 50, 4: 75, 5: 100}
      q36: {1: 100, 2: 75, 3: 50, 4: 25, 5: 0}
  - id: rand_vt
    label: Vitality (RAND-36)
    method: mean
    items: [q23, q27, q29, q31]
    max_missing: 3
    recode_items:
      q23: {1: 100, 2: 80, 3: 60, 4: 40, 5: 20, 6: 0}
      q27: {1: 100, 2: 80, 3: 60, 4: 40, 5: 20, 6: 0}
      q29: {1: 0, 2: 20, 3: 40, 4: 60, 5: 80, 6: 100}
      q31: {1: 0, 2: 20, 3: 40, 4: 60, 5: 80, 6: 100}
  - id: rand_sf
    label: Social functioning (RAND-36)
    method: mean
    items: [q20, q32]
    max_missing: 1
    recode_items: {q20: {1: 100, 2: 75, 3: 50, 4: 25, 5: 0}, q32: {1: 0, 2: 25, 3: 50, 4: 75, 5: 100}}
  - id: rand_re
    label: "Role limits, emotional (RAND-36)"
    method: mean
    items: [q17, q18, q19]
    max_missing: 2
    recode: {1: 0, 2: 100}
  - id: rand_mh
    label: Mental health (RAND-36)
    method: mean
    items: [q24, q25, q26, q28, q30]
    max_missing: 4
    recode_items:
      q24: {1: 0, 2: 20, 3: 40, 4: 60, 5: 80, 6: 100}
      q25: {1: 0, 2: 20, 3: 40, 4: 60, 5: 80, 6: 100}
      q26: {1: 100, 2: 80, 3: 60, 4: 40, 5: 20, 6: 0}
      q28: {1: 0, 2: 20, 3: 40, 4: 60, 5: 80, 6: 100}
      q30: {1: 100, 2: 80, 3: 60, 4: 40, 5: 20, 6: 0}
