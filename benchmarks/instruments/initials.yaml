id: initials
title: Pairs of capitals
items:
  - {id: i1, text: Washing, type: code, pattern: AA}
  - {id: i2, text: Dressing, type: code, pattern: AA}
  - {id: i3, text: Sleeping, type: code, pattern: AA}
  - {id: i4, text: Shopping, type: code, pattern: AA}
  - {id: i5, text: Cooking, type: code, pattern: AA}
  - {id: i6, text: Reading, type: code, pattern: AA}
  - {id: i7, text: Gardening, type: code, pattern: AA}
  - {id: i8, text: Driving, type: code, pattern: AA}
  - {id: i9, text: Stairs, type: code, pattern: AA}
