# Figures that are never fitted. The model's side is `indicator`, summed over `populations` and
# `years`. The outside figure is the sum of the rows that match, in the observations or in
# data/literature.csv. With no `years`, the latest year in the observations is used.
cross_checks:
  combined:
    highway_infections:
      label: Infections a year from paid sex on the highway
      indicator: paid_sex_infections
      populations: [corridor_fsw_and_clients]
      years: [2005, 2005]
      scale: 1.43   # their 8,000 women in Kenya and Uganda, over the 5,600 in Kenya
      observations: {indicator: new_infections, population: corridor_fsw_and_clients}
      why_they_can_differ: >-
        The model's figure is scaled up to their 8,000 women in two countries. Theirs is itself a
        static model's, with its own risk per act. Here that risk is fitted, and has to match the
        incidence measured among sex workers by 2005.
    sex_work_share:
      label: Percentage of new infections in sex workers and clients
      indicator: new_infections
      populations: [fsw, clients, truckers]
      years: [2008, 2008]
      percent_of: adults
      literature: {indicator: share_of_new_infections, year: 2008}
      why_they_can_differ: >-
        The outside figure comes from a one-year static model with its own group sizes. Both count
        who acquires HIV, not who passes it on. Truckers count as clients here.
    circumcision_impact:
      label: Infections averted by the circumcision programme
      indicator: new_infections
      populations: [adults]
      years: [2008, 2015]
      averted_by: {circumcision_scale: 0}
      literature: {indicator: infections_averted_by_vmmc, year: 2008-2015}
      why_they_can_differ: >-
        The outside figure is the range of three other models. The programme works where HIV is
        commonest; this model has no regions, and carries that as one risk ratio set by its prior.
        If it comes out lower, the circumcision scenarios are probably too cautious.
    circumcisions:
      label: Circumcisions done
      indicator: circumcisions
      populations: [men]
      years: [2010, 2018]
      observations: {indicator: circumcisions, population: men}
      why_they_can_differ: >-
        The programme counts boys under 15, whom the model leaves out. The model counts all adult
        circumcisions, and its pace is fitted to what men report in surveys.
    on_treatment:
      label: Adults on treatment
      indicator: on_art
      populations: [adults]
      observations: {indicator: on_art, population: adults, age: 15+}
      why_they_can_differ: >-
        Coverage and the number living with HIV are both fitted, so this is a test of consistency
        and not independent evidence.
    adults:
      label: Adults aged 15-49
      indicator: population_size
      populations: [adults]
      observations: {indicator: population_size, population: adults, age: 15-49}
      why_they_can_differ: >-
        The model starts from the 1980 count and adds each year's 15-year-olds. Its rates of ageing
        and other deaths are fixed, and it has no migration, so the interval is too narrow to cover
        even a small drift.
