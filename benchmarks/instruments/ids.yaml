id: ids
title: Six-digit ids
items:
  - {id: i1, text: Washing, type: code, pattern: "999999"}
  - {id: i2, text: Dressing, type: code, pattern: "999999"}
  - {id: i3, text: Sleeping, type: code, pattern: "999999"}
  - {id: i4, text: Shopping, type: code, pattern: "999999"}
  - {id: i5, text: Cooking, type: code, pattern: "999999"}
  - {id: i6, text: Reading, type: code, pattern: "999999"}
  - {id: i7, text: Gardening, type: code, pattern: "999999"}
  - {id: i8, text: Driving, type: code, pattern: "999999"}
  - {id: i9, text: Stairs, type: code, pattern: "999999"}
