# How the national results are divided among the 47 counties. docs/counties.md gives the method.
counties:
  from_year: 2010
  # A scenario's `counties` may name these, a county, a province, `corridor`, `highest_incidence`
  # or `all`.
  groups:
    lake: [Busia, Siaya, Kisumu, Homa Bay, Migori]   # those on the shore of Lake Victoria
  highest_incidence: 10   # how many counties that group holds
  sampling: {chains: 8, warmup_steps: 150, steps: 1400, validation_steps: 200}
  allocation:
    own_sum_kes: 100000000   # each county's brief says what to do with this much more a year
    # Each county gets at least this part of what its share of people living with HIV would bring.
    fairness_floor: 0

  # Each `sd` is a standard deviation on the log scale, and each range is the central 95%.
  assumptions:
    # How counties differ.
    prevalence_sd: {range: [0.3, 1.5], source: assumption; the data narrow it}
    province_part: {value: 0.4, source: assumption; the part of each variance that a province shares}
    neighbour_part: {value: 0.4, source: assumption; the part that fades with distance}
    neighbour_km: {value: 150, source: assumption}
    trend_sd: {value: 0.2, source: assumption; a decade's change in a county's share of people living with HIV}
    untreated_sd: {value: 0.35, source: assumption; the odds of being untreated}
    transmission_sd:
      value: 0.35
      source: assumption; new infections for each person untreated, which no county has measured
    transmission_drift_sd: {value: 0.2, source: assumption; a decade's change in that}
    deaths_sd: {value: 0.2, source: assumption; deaths for each person living with HIV}
    untreated_part_of_deaths: {value: 0.5, source: assumption}

    # How the data err.
    design_effect: {value: 2, source: assumption; for a survey that prints too few bounds to give its own}
    unstated_sample: {value: 800, source: assumption; for a survey with neither n nor bounds}
    survey_sd: {value: 0.1, source: assumption; beyond sampling as in national surveys}
    survey_level_sd: {value: 0.15, source: assumption; a whole survey against the national model}
    clinic_sd: {range: [0.1, 0.4], source: assumption; heavy-tailed; the data narrow it}
    treated_elsewhere: {value: 0.1, source: assumption; the share who use another county's clinics}
    travel_km: {value: 50, source: assumption}
    positive_tests_sd: {value: 0.35, source: assumption; heavy-tailed; most are repeat tests}
    estimate_sd: {value: 0.15, source: assumption; beyond another model's own bounds}
    head_count_sd: {value: 0.3, source: assumption; for sex workers and uncircumcised men}

    # Whom each lever reaches.
    sex_worker_risk_power:
      range: [0.5, 1]
      source: assumption; sex workers' risk goes as their county's incidence, to this power
    not_circumcising:
      counties: [Siaya, Kisumu, Homa Bay, Migori, Turkana]
      source: assumption; where most men are not circumcised by tradition
    not_circumcising_odds:
      range: [20, 200]
      source: >-
        assumption; the odds of being uncircumcised there, over the rest of the province. In 2008,
        22% of Luo men and 97% of Kisii men were circumcised, which gives 115
    branch_traffic: {value: 0.5, source: assumption; trucks on the Busia branch for each on the main road}
    border: {counties: [Busia], source: assumption; it holds the crossings at Malaba and Busia}
    border_odds:
      range: [0.25, 2]
      source: assumption; the effect of waiting that falls there, over that along the road
