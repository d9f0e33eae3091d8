id: numbers
title: Two-digit numbers
items:
  - {id: n1, text: Washing, type: number, min: 0, max: 99}
  - {id: n2, text: Dressing, type: number, min: 0, max: 99}
  - {id: n3, text: Sleeping, type: number, min: 0, max: 99}
  - {id: n4, text: Shopping, type: number, min: 0, max: 99}
  - {id: n5, text: Cooking, type: number, min: 0, max: 99}
  - {id: n6, text: Reading, type: number, min: 0, max: 99}
  - {id: n7, text: Gardening, type: number, min: 0, max: 99}
  - {id: n8, text: Driving, type: number, min: 0, max: 99}
  - {id: n9, text: Stairs, type: number, min: 0, max: 99}
