id: ticks
title: Ticks of every arrangement
option_lists:
  amount: [{code: 1, label: Not at all}, {code: 2, label: A little}, {code: 3, label: Some}, {code: 4, label: A lot}]
  seven: [{code: 1, label: 1}, {code: 2, label: 2}, {code: 3, label: 3}, {code: 4, label: 4}, {code: 5, label: 5}, {code: 6, label: 6}, {code: 7, label: 7}]
  yes_no: [{code: 1, label: Yes}, {code: 2, label: No}]
  long: [{code: 1, label: I have no problems with this}, {code: 2, label: I have slight problems with this}, {code: 3, label: I have moderate problems with this}, {code: 4, label: I am unable to do this}]
  ways: [{code: 1, label: Car}, {code: 2, label: Bus}, {code: 3, label: Train}, {code: 4, label: Bicycle}, {code: 5, label: On foot}, {code: 6, label: Taxi}]
items:
  - {id: q1, text: Washing, type: choice, options: amount}
  - {id: q2, text: Dressing, type: choice, options: amount}
  - {id: q3, text: Sleeping, type: choice, options: amount}
  - {id: q4, text: Shopping, type: choice, options: amount}
  - {id: q5, text: Cooking, type: choice, options: amount}
  - {id: q6, text: Reading, type: choice, options: amount}
  - {id: q7, text: Gardening, type: choice, options: amount}
  - {id: q8, text: Driving, type: choice, options: amount}
  - {id: q9, text: Stairs, type: choice, options: amount}
  - {id: q10, text: Housework, type: choice, options: amount}
  - {id: q11, text: Hobbies, type: choice, options: amount}
  - {id: q12, text: Eating, type: choice, options: amount}
  - {id: q13, text: Resting, type: choice, options: amount}
  - {id: q14, text: Travelling, type: choice, options: amount}
  - {id: q15, text: Lifting, type: choice, options: amount}
  - {id: q16, text: Standing, type: choice, options: amount}
  - {id: q17, text: Bending, type: choice, options: amount}
  - {id: q18, text: Talking, type: choice, options: amount}
  - {id: q19, text: Working, type: choice, options: amount}
  - {id: q20, text: Walking, type: choice, options: amount}
  - {id: q21, text: Washing, type: choice, options: seven}
  - {id: q22, text: Dressing, type: choice, options: seven}
  - {id: q23, text: Sleeping, type: choice, options: seven}
  - {id: q24, text: Shopping, type: choice, options: seven}
  - {id: q25, text: Cooking, type: choice, options: seven}
  - {id: q26, text: Reading, type: choice, options: seven}
  - {id: q27, text: Gardening, type: choice, options: seven}
  - {id: q28, text: Driving, type: choice, options: seven}
  - {id: q29, text: Stairs, type: choice, options: seven}
  - {id: q30, text: Housework, type: choice, options: seven}
  - {id: q31, text: Hobbies, type: choice, options: seven}
  - {id: q32, text: Eating, type: choice, options: seven}
  - {id: q33, text: Resting, type: choice, options: seven}
  - {id: q34, text: Travelling, type: choice, options: seven}
  - {id: q35, text: Lifting, type: choice, options: seven}
  - {id: q36, text: Standing, type: choice, options: seven}
  - {id: q37, text: Bending, type: choice, options: seven}
  - {id: q38, text: Talking, type: choice, options: seven}
  - {id: q39, text: Working, type: choice, options: yes_no}
  - {id: q40, text: Walking, type: choice, options: yes_no}
  - {id: q41, text: Washing, type: choice, options: yes_no}
  - {id: q42, text: Dressing, type: choice, options: yes_no}
  - {id: q43, text: Sleeping, type: choice, options: yes_no}
  - {id: q44, text: Shopping, type: choice, options: yes_no}
  - {id: q45, text: Cooking, type: choice, options: yes_no}
  - {id: q46, text: Reading, type: choice, options: yes_no}
  - {id: q47, text: Gardening, type: choice, options: yes_no}
  - {id: q48, text: Driving, type: choice, options: yes_no}
  - {id: q49, text: Stairs, type: choice, options: yes_no}
  - {id: q50, text: Housework, type: choice, options: yes_no}
  - {id: q51, text: Hobbies, type: choice, options: long, layout: list}
  - {id: q52, text: Eating, type: choice, options: long, layout: list}
  - {id: q53, text: Resting, type: multi, options: ways, layout: list}
  - {id: q54, text: Travelling, type: multi, options: ways, layout: list}
  - {id: q55, text: Lifting, type: choice, options: amount, layout: row}
  - {id: q56, text: Standing, type: choice, options: amount, layout: row}
  - {id: q57, text: Bending, type: choice, options: amount, layout: row}
  - {id: q58, text: Talking, type: choice, options: amount}
  - {id: q59, text: Working, type: choice, options: amount}
  - {id: q60, text: Walking, type: choice, options: amount}
  - {id: q61, text: Washing, type: choice, options: amount}
  - {id: q62, text: Dressing, type: choice, options: amount}
  - {id: q63, text: Sleeping, type: choice, options: amount}
  - {id: q64, text: Shopping, type: choice, options: amount}
