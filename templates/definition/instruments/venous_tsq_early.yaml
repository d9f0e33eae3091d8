id: venous_tsq_early
title: "Venous Treatment Satisfaction, early (VenousTSQe)"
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
  - "It is given once, within a month of the procedure."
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
  - {id: information, text: Information beforehand, type: choice, options: favourable}
  - id: apprehension
    text: Apprehension beforehand
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - {id: discomfort, text: Discomfort or pain, type: choice, options: favourable}
  - id: unpleasant
    text: Unpleasantness of the procedure
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - id: ease
    text: Ease of the procedure
    type: choice
    options: favourable
    assumed: The item belongs to this form.
  - {id: compression, text: Stockings or bandages, type: choice, options: favourable}
  - {id: bathing, text: Limits on bathing, type: choice, options: favourable}
  - {id: cost, text: Cost to you, type: choice, options: favourable}
  - {id: other, text: Anything else about the treatment, type: text, lines: 4}
