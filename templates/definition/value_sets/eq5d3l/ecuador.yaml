name: ecuador
instrument: eq5d3l
title: "Ecuador, time trade-off"
source: "https://www.salud.gob.ec/wp-content/uploads/2019/08/resultados_encuesta_valoracion_estados_salud.pdf"
start: 1
terms:
  mobility: {2: -0.06597, 3: -0.19813}
  self_care: {2: -0.06964, 3: -0.17701}
  activities: {2: -0.06251, 3: -0.154}
  pain: {2: -0.07576, 3: -0.21253}
  anxiety: {2: -0.07198, 3: -0.17084}
extra_terms:
  - {any_of: [2, 3], add: 0.03479}
  - {any_of: [3], power: 2, add: -0.02427}
