id: venous_tsq_status
title: "Venous Treatment Satisfaction, status (VenousTSQs)"
specimen: true
source: >-
  Gilbride et al., Design of a treatment satisfaction measure for patients undergoing varicose vein treatment:
  Venous Treatment Satisfaction Questionnaire (VenousTSQ)
licence: Copyright Clare Bradley; licensed by Health Psychology Research Ltd (healthpsychologyresearch.com)
higher_is: better
intro: Your experience of each of these.
assumptions:
  - The order of the items.
notes:
  - "The paper defines no total: items are reported singly."
  - "It is given from about four weeks after the procedure, and may be repeated."
  - "The paper counts 16 distinct items in the two forms, and its text names 15. The other is item16."
option_lists:
  favourable:
    - {code: 6, label: Best}
    - {code: 5, label: 5}
    - {code: 4, label: 4}
    - {code: 3, label: 3}
    - {code: 2, label: 2}
    - {code: 1, label: 1}
    - {code: 0, label: Worst}
items:
  - id: satisfaction
    text: The treatment overall
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - {id: discomfort, text: Discomfort or pain, type: choice, options: favourable}
  - id: side_effects
    text: Side effects or after-effects
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - {id: compression, text: Stockings or bandages, type: choice, options: favourable}
  - id: usual_activities
    text: Return to usual activities
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - id: independence
    text: Independence
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - id: understanding
    text: Understanding of the condition
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - id: item16
    text: (Topic not named in the paper)
    type: choice
    options: favourable
    assumed: The paper's text does not name this item.
  - id: recommend
    text: Recommending the treatment
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - id: same_again
    text: Having the same again
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - {id: other, text: Anything else about the treatment, type: text, lines: 4}
