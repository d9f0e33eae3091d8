id: aneurysm_tsq
title: Aneurysm Treatment Satisfaction (AneurysmTSQ)
specimen: true
source: >-
  Romaine et al. 2019, Psychometric validation of three new condition-specific questionnaires to assess
  quality of life, symptoms and treatment satisfaction of patients with aortic aneurysm
licence: Copyright Clare Bradley; licensed by Health Psychology Research Ltd (healthpsychologyresearch.com)
higher_is: better
intro: "How satisfied are you with each of these?"
assumptions:
  - The order of the items within each of the two groups.
notes:
  - "A patient under surveillance answers the first seven items, and so has core and no total."
option_lists:
  satisfaction:
    - {code: 6, label: Very satisfied}
    - {code: 5, label: 5}
    - {code: 4, label: 4}
    - {code: 3, label: 3}
    - {code: 2, label: 2}
    - {code: 1, label: 1}
    - {code: 0, label: Very dissatisfied}
items:
  - {id: treatment, text: Treatment or monitoring overall, type: choice, options: satisfaction}
  - {id: convenience, text: Convenience, type: choice, options: satisfaction}
  - {id: information, text: Information given, type: choice, options: satisfaction}
  - {id: understanding, text: Understanding of the treatment, type: choice, options: satisfaction}
  - {id: feedback, text: Feedback on results, type: choice, options: satisfaction}
  - {id: support, text: Support from staff, type: choice, options: satisfaction}
  - {id: discomfort, text: Discomfort or pain, type: choice, options: satisfaction}
  - id: repair_applies
    text: Has your aneurysm been repaired?
    type: choice
    options: [{code: 1, label: Yes}, {code: 0, label: No}]
    number: A  # so that the items after it keep the paper's numbers, 8 to 11
    optional: true
    assumed: "The paper keeps the next four items for repaired patients, and does not say how the form asks."
  - id: stay
    text: Length of hospital stay
    type: choice
    options: satisfaction
    asked_if: {item: repair_applies, one_of: [1]}
  - id: side_effects
    text: Side effects
    type: choice
    options: satisfaction
    asked_if: {item: repair_applies, one_of: [1]}
  - id: follow_up
    text: Follow-up after the operation
    type: choice
    options: satisfaction
    asked_if: {item: repair_applies, one_of: [1]}
  - id: encourage
    text: Encouraging others to have this treatment
    type: choice
    options: satisfaction
    asked_if: {item: repair_applies, one_of: [1]}
  - {id: other_aspects, text: Anything else about the treatment, type: text, optional: true}
scales:
  - id: core
    label: "Satisfaction, items for every patient"
    method: sum
    items: [treatment, convenience, information, understanding, feedback, support, discomfort]
  - id: total
    label: Satisfaction after repair
    method: sum
    items: [treatment, convenience, information, understanding, feedback, support, discomfort, stay,
            side_effects, follow_up, encourage]
