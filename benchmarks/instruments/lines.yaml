id: lines
title: Line scales
items:
  - {id: v1, text: Washing, type: vas, low_label: Worst, high_label: Best}
  - {id: v2, text: Dressing, type: vas, low_label: Worst, high_label: Best}
  - {id: v3, text: Sleeping, type: vas, low_label: Worst, high_label: Best}
  - {id: v4, text: Shopping, type: vas, low_label: Worst, high_label: Best}
  - {id: v5, text: Cooking, type: vas, low_label: Worst, high_label: Best}
  - {id: upright, text: Your health today, type: vas, layout: upright, low_label: Worst, high_label: Best}
