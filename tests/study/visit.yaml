id: visit
title: Your visit
double_ticks: worse
higher_is: worse
items:
  - id: wait
    text: How long did you wait?
    type: choice
    options: [{code: 1, label: Not at all}, {code: 2, label: A short while}, {code: 3, label: Too long}]
  - id: travel
    text: How did you travel?
    type: multi
    options: [{code: 1, label: Car}, {code: 2, label: Bus}, {code: -4, label: On foot}]
  - id: works
    text: Do you have a job?
    type: choice
    options: [{code: 1, label: "Yes"}, {code: 0, label: "No"}]
  - {id: days, text: Days in hospital, type: number, min: 0, max: 30}
  - {id: completed, text: Today's date, type: date}
  - {id: comment, text: Anything else?, type: text, lines: 14}
  - id: time_off
    text: Did you take time off?
    type: choice
    asked_if: {item: works, one_of: [1]}
    options: [{code: 1, label: "Yes"}, {code: 0, label: "No"}]
  - id: pain
    text: How was the pain?
    type: choice
    options: [{code: 1, label: Mild}, {code: 2, label: Bad}, {code: 3, label: Very bad}]
scales:
  - {id: total, method: sum, items: [wait, pain]}
