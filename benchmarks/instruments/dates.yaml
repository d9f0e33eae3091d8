id: dates
title: Dates
items:
  - {id: d1, text: Washing, type: date}
  - {id: d2, text: Dressing, type: date}
  - {id: d3, text: Sleeping, type: date}
  - {id: d4, text: Shopping, type: date}
  - {id: d5, text: Cooking, type: date}
  - {id: d6, text: Reading, type: date}
  - {id: d7, text: Gardening, type: date}
