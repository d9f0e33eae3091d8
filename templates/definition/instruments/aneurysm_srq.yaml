id: aneurysm_srq
title: Aneurysm Symptom Rating (AneurysmSRQ)
specimen: true
source: >-
  Romaine et al. 2019, Psychometric validation of three new condition-specific questionnaires to assess
  quality of life, symptoms and treatment satisfaction of patients with aortic aneurysm
licence: Copyright Clare Bradley; licensed by Health Psychology Research Ltd (healthpsychologyresearch.com)
higher_is: worse
intro: >-
  For each symptom: have you had it in recent weeks, whatever the cause, and how much has it bothered you?
assumptions:
  - The order in which the symptoms of the paper's Tables 5 and 6 are interleaved.
notes:
  - "A symptom that was had, but has no bother rating, is missing."
option_lists:
  yes_no:
    - {code: 1, label: Yes}
    - {code: 0, label: No}
  bother:
    - {code: 1, label: Not at all}
    - {code: 2, label: A little}
    - {code: 3, label: Moderately}
    - {code: 4, label: A lot}
items:
  - {id: tired_had, text: "Tiredness: had recently?", type: choice, options: yes_no}
  - id: tired_bother
    text: "Tiredness: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: tired_had, one_of: [1]}
  - {id: headaches_had, text: "Headaches: had recently?", type: choice, options: yes_no}
  - id: headaches_bother
    text: "Headaches: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: headaches_had, one_of: [1]}
  - {id: feverish_had, text: "Feeling feverish: had recently?", type: choice, options: yes_no}
  - id: feverish_bother
    text: "Feeling feverish: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: feverish_had, one_of: [1]}
  - {id: calf_pain_had, text: "Pain in the calves: had recently?", type: choice, options: yes_no}
  - id: calf_pain_bother
    text: "Pain in the calves: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: calf_pain_had, one_of: [1]}
  - {id: thigh_pain_had, text: "Pain in the thighs: had recently?", type: choice, options: yes_no}
  - id: thigh_pain_bother
    text: "Pain in the thighs: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: thigh_pain_had, one_of: [1]}
  - {id: groin_pain_had, text: "Pain in the groin: had recently?", type: choice, options: yes_no}
  - id: groin_pain_bother
    text: "Pain in the groin: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: groin_pain_had, one_of: [1]}
  - {id: buttock_pain_had, text: "Pain in the buttocks: had recently?", type: choice, options: yes_no}
  - id: buttock_pain_bother
    text: "Pain in the buttocks: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: buttock_pain_had, one_of: [1]}
  - {id: back_pain_had, text: "Back pain: had recently?", type: choice, options: yes_no}
  - id: back_pain_bother
    text: "Back pain: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: back_pain_had, one_of: [1]}
  - {id: abdominal_pain_had, text: "Abdominal pain: had recently?", type: choice, options: yes_no}
  - id: abdominal_pain_bother
    text: "Abdominal pain: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: abdominal_pain_had, one_of: [1]}
  - {id: wound_infection_had, text: "Wound infection: had recently?", type: choice, options: yes_no}
  - id: wound_infection_bother
    text: "Wound infection: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: wound_infection_had, one_of: [1]}
  - {id: minor_illnesses_had, text: "Minor illnesses: had recently?", type: choice, options: yes_no}
  - id: minor_illnesses_bother
    text: "Minor illnesses: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: minor_illnesses_had, one_of: [1]}
  - {id: bruising_had, text: "Bruising: had recently?", type: choice, options: yes_no}
  - id: bruising_bother
    text: "Bruising: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: bruising_had, one_of: [1]}
  - {id: depressed_had, text: "Low mood: had recently?", type: choice, options: yes_no}
  - id: depressed_bother
    text: "Low mood: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: depressed_had, one_of: [1]}
  - {id: panic_had, text: "Panic: had recently?", type: choice, options: yes_no}
  - id: panic_bother
    text: "Panic: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: panic_had, one_of: [1]}
  - {id: worried_had, text: "Worry: had recently?", type: choice, options: yes_no}
  - id: worried_bother
    text: "Worry: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: worried_had, one_of: [1]}
  - {id: angry_had, text: "Irritability or anger: had recently?", type: choice, options: yes_no}
  - id: angry_bother
    text: "Irritability or anger: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: angry_had, one_of: [1]}
  - {id: upset_had, text: "Feeling upset: had recently?", type: choice, options: yes_no}
  - id: upset_bother
    text: "Feeling upset: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: upset_had, one_of: [1]}
  - {id: concentrating_had, text: "Trouble concentrating: had recently?", type: choice, options: yes_no}
  - id: concentrating_bother
    text: "Trouble concentrating: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: concentrating_had, one_of: [1]}
  - {id: memory_had, text: "Trouble with memory: had recently?", type: choice, options: yes_no}
  - id: memory_bother
    text: "Trouble with memory: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: memory_had, one_of: [1]}
  - {id: thinking_had, text: "Trouble thinking: had recently?", type: choice, options: yes_no}
  - id: thinking_bother
    text: "Trouble thinking: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: thinking_had, one_of: [1]}
  - {id: unsteady_had, text: "Unsteadiness: had recently?", type: choice, options: yes_no}
  - id: unsteady_bother
    text: "Unsteadiness: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: unsteady_had, one_of: [1]}
  - {id: dizzy_had, text: "Dizziness: had recently?", type: choice, options: yes_no}
  - id: dizzy_bother
    text: "Dizziness: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: dizzy_had, one_of: [1]}
  - {id: tingling_had, text: "Tingling legs or feet: had recently?", type: choice, options: yes_no}
  - id: tingling_bother
    text: "Tingling legs or feet: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: tingling_had, one_of: [1]}
  - {id: heavy_legs_had, text: "Heavy legs: had recently?", type: choice, options: yes_no}
  - id: heavy_legs_bother
    text: "Heavy legs: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: heavy_legs_had, one_of: [1]}
  - {id: weak_legs_had, text: "Weak legs: had recently?", type: choice, options: yes_no}
  - id: weak_legs_bother
    text: "Weak legs: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: weak_legs_had, one_of: [1]}
  - {id: swollen_legs_had, text: "Swollen legs: had recently?", type: choice, options: yes_no}
  - id: swollen_legs_bother
    text: "Swollen legs: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: swollen_legs_had, one_of: [1]}
  - {id: trembling_had, text: "Trembling: had recently?", type: choice, options: yes_no}
  - id: trembling_bother
    text: "Trembling: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: trembling_had, one_of: [1]}
  - {id: sex_interest_had, text: "Less interest in sex: had recently?", type: choice, options: yes_no}
  - id: sex_interest_bother
    text: "Less interest in sex: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: sex_interest_had, one_of: [1]}
  - {id: sex_avoided_had, text: "Avoiding sex: had recently?", type: choice, options: yes_no}
  - id: sex_avoided_bother
    text: "Avoiding sex: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: sex_avoided_had, one_of: [1]}
  - {id: sex_function_had, text: "Trouble with sexual function: had recently?", type: choice, options: yes_no}
  - id: sex_function_bother
    text: "Trouble with sexual function: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: sex_function_had, one_of: [1]}
  - {id: sweating_had, text: "Sweating: had recently?", type: choice, options: yes_no}
  - id: sweating_bother
    text: "Sweating: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: sweating_had, one_of: [1]}
  - {id: hot_cold_had, text: "Feeling too hot or cold: had recently?", type: choice, options: yes_no}
  - id: hot_cold_bother
    text: "Feeling too hot or cold: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: hot_cold_had, one_of: [1]}
  - {id: sleep_had, text: "Trouble sleeping: had recently?", type: choice, options: yes_no}
  - id: sleep_bother
    text: "Trouble sleeping: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: sleep_had, one_of: [1]}
  - {id: generally_weak_had, text: "General weakness: had recently?", type: choice, options: yes_no}
  - id: generally_weak_bother
    text: "General weakness: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: generally_weak_had, one_of: [1]}
  - {id: poor_appetite_had, text: "Poor appetite: had recently?", type: choice, options: yes_no}
  - id: poor_appetite_bother
    text: "Poor appetite: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: poor_appetite_had, one_of: [1]}
  - {id: lost_weight_had, text: "Weight loss: had recently?", type: choice, options: yes_no}
  - id: lost_weight_bother
    text: "Weight loss: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: lost_weight_had, one_of: [1]}
  - {id: gained_weight_had, text: "Weight gain: had recently?", type: choice, options: yes_no}
  - id: gained_weight_bother
    text: "Weight gain: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: gained_weight_had, one_of: [1]}
  - {id: indigestion_had, text: "Indigestion: had recently?", type: choice, options: yes_no}
  - id: indigestion_bother
    text: "Indigestion: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: indigestion_had, one_of: [1]}
  - {id: nausea_had, text: "Nausea or vomiting: had recently?", type: choice, options: yes_no}
  - id: nausea_bother
    text: "Nausea or vomiting: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: nausea_had, one_of: [1]}
  - {id: flatulence_had, text: "Wind: had recently?", type: choice, options: yes_no}
  - id: flatulence_bother
    text: "Wind: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: flatulence_had, one_of: [1]}
  - {id: bloated_had, text: "Bloating: had recently?", type: choice, options: yes_no}
  - id: bloated_bother
    text: "Bloating: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: bloated_had, one_of: [1]}
  - {id: diarrhoea_had, text: "Diarrhoea: had recently?", type: choice, options: yes_no}
  - id: diarrhoea_bother
    text: "Diarrhoea: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: diarrhoea_had, one_of: [1]}
  - {id: constipation_had, text: "Constipation: had recently?", type: choice, options: yes_no}
  - id: constipation_bother
    text: "Constipation: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: constipation_had, one_of: [1]}
  - {id: urinating_had, text: "Trouble passing urine: had recently?", type: choice, options: yes_no}
  - id: urinating_bother
    text: "Trouble passing urine: how much bother?"
    type: choice
    options: bother
    continues: true
    asked_if: {item: urinating_had, one_of: [1]}
  - {id: other_symptoms, text: Any other symptoms, type: text, optional: true}
scales:
  - id: emotion
    label: Emotion
    method: sum
    items: [depressed_bother, panic_bother, worried_bother, angry_bother, upset_bother]
    not_applicable_as: 0
    assumed: "The scale is a sum, in which a symptom that was not had scores 0."
  - id: appetite
    label: Appetite
    method: sum
    items: [poor_appetite_bother, lost_weight_bother, nausea_bother]
    not_applicable_as: 0
    assumed: "The scale is a sum, in which a symptom that was not had scores 0."
  - id: lower_limb
    label: Lower limb
    method: sum
    items: [calf_pain_bother, tingling_bother, heavy_legs_bother, weak_legs_bother, swollen_legs_bother]
    not_applicable_as: 0
    assumed: "The scale is a sum, in which a symptom that was not had scores 0."
  - id: cognitive
    label: Cognitive
    method: sum
    items: [concentrating_bother, memory_bother, thinking_bother]
    not_applicable_as: 0
    assumed: "The scale is a sum, in which a symptom that was not had scores 0."
  - id: malaise
    label: General malaise
    method: sum
    items: [headaches_bother, feverish_bother, minor_illnesses_bother, diarrhoea_bother]
    not_applicable_as: 0
    assumed: "The scale is a sum, in which a symptom that was not had scores 0."
  - id: gastrointestinal
    label: Gastrointestinal
    method: sum
    items: [abdominal_pain_bother, indigestion_bother, flatulence_bother, bloated_bother]
    not_applicable_as: 0
    assumed: "The scale is a sum, in which a symptom that was not had scores 0."
  - id: composite
    label: Composite symptom score
    method: sum
    items: [tired_bother, headaches_bother, feverish_bother, groin_pain_bother, back_pain_bother,
            abdominal_pain_bother, depressed_bother, panic_bother, worried_bother, angry_bother, upset_bother,
            concentrating_bother, memory_bother, thinking_bother, unsteady_bother, dizzy_bother,
            heavy_legs_bother, weak_legs_bother, trembling_bother, sex_avoided_bother, sweating_bother,
            hot_cold_bother, generally_weak_bother, flatulence_bother]
    not_applicable_as: 0
    max_missing: 12
    assumed: >-
      The scale is a sum, in which a symptom that was not had scores 0. With answers missing it is prorated.
