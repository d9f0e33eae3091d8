id: clinic
title: At the clinic
items:
  - {id: who, text: Study number, type: code, pattern: "999999", identifies: participant}
  - {id: initials, text: Your initials, type: code, pattern: AAA}
  - {id: nhs, text: NHS number, type: code, pattern: "9999999999", check_digit: nhs}
  - {id: weight, text: Your weight, type: number, min: 20, max: 199.9, decimals: 1, number_label: kg}
  - {id: arrived, text: When did you arrive?, type: time}
  - {id: drug, text: Which tablets do you take?, type: text, lines: 2}
  - id: pain
    text: How was the pain?
    type: choice
    options: [{code: 1, label: Mild}, {code: 2, label: Bad}, {code: 3, label: Very bad}]
scales:
  - {id: kilos, method: sum, items: [weight]}
