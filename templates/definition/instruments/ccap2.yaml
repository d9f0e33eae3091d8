id: ccap2
extends: ccap2_prevalidation
title: "C-CAP2: after your ablation"
remove: [symptom_k, impact_i, medication_details, days_social_na, days_daily_na]
items:
  - {id: days_work_na, options: [{code: 1, label: I do not work or study}]}
  - {id: days_social, asked_if: ~, continues: false}
  - {id: days_daily, asked_if: ~, continues: false}
scales:
  - id: severity
    items: [symptom_a, symptom_b, symptom_c, symptom_d, symptom_e, symptom_f, symptom_g, symptom_h, symptom_i,
            symptom_j, symptom_l, symptom_m, symptom_n, symptom_o]
  - id: impact
    items: [impact_a, impact_b, impact_c, impact_d, impact_e, impact_f, impact_g, impact_h, impact_j]
