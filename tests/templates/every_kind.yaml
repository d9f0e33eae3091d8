id: clinic_visit
title: Your clinic visit <Smith & Sons>
intro: We would like to know how your visit went. There are no right or wrong answers.
copyright: © An example for the tests
option_lists:
  yes_no: [{code: 1, label: Yes}, {code: 0, label: No}]
  agreement:
    - {code: 1, label: Strongly disagree}
    - {code: 2, label: Disagree}
    - {code: 3, label: Neither agree nor disagree}
    - {code: 4, label: Agree}
    - {code: 5, label: Strongly agree}
    - {code: na, label: Does not apply, not_applicable: true}
items:
  - id: wait
    text: How long did you wait?
    type: choice
    options:
      - {code: 1, label: Not at all}
      - {code: 2, label: A short while}
      - {code: 3, label: Too long}
  - id: travel
    text: How did you travel?
    type: multi
    options: [{code: 1, label: Car}, {code: 2, label: Bus}, {code: 3, label: "Taxi, or hospital transport"}]
  - {id: works, text: "Are you in paid work?", type: choice, options: yes_no}
  - {id: days, text: Days off work, type: number, min: 0, max: 30, asked_if: {item: works, one_of: [1]}}
  - id: listened
    heading: The staff
    intro: How far do you agree with each of these?
    text: The doctor or nurse listened carefully to everything that I had to say about my symptoms
    type: choice
    options: agreement
  - {id: rushed, text: I felt rushed, type: choice, options: agreement}
  - {id: clear, text: I understood what happens next, type: choice, options: agreement}
  - id: parking
    heading: Last questions
    text: Was it easy to park?
    type: choice
    options: yes_no
    asked_if: {item: travel, one_of: [1]}
  - {id: health, text: Your health today, type: vas, min: 0, max: 100, low_label: The worst that you can imagine, high_label: The best}
  - {id: completed, text: Today's date, type: date}
  - {id: comment, text: Anything else?, type: text}
scales:
  - {id: total, method: sum, items: [wait]}
  - {id: staff, method: mean, items: [listened, rushed, clear], reverse: [rushed], max_missing: 1}
