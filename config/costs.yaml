# Prices are in dollars of their `price_year`, and are not adjusted for inflation. Each range is the
# central 95%, and is drawn afresh with every posterior draw. Studies are in data/literature.csv.
costs:
  model: combined
  discount_rate: {value: 0.03, source: assumption; the usual rate in health economics}
  threshold_usd_per_daly:
    value: 500
    source: Wu 2024, Lancet HIV 11:e765; a modelling convention, not an official Kenyan threshold
  kes_per_usd: {value: 129, source: the rate used in data/literature.csv for 2024}

  unit_costs:
    circumcision:
      range: [19, 44]
      distribution: lognormal
      unit: USD per procedure
      price_year: 2018
      source: from Gates Open Res 2025;9:2 (19.34) to BMC Health Serv Res 2014;14:31 (44.24, earlier prices)
    art:
      range: [116, 257]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2025
      source: from the Ministry of Health's 2025 figure (116) to the 2014 national costing with its mark-up (257)
    finding:
      range: [100, 1000]
      distribution: lognormal
      unit: USD per person started
      price_year: 2024
      source: assumption, around the cost of a positive test in Wamuti 2022 (109), Chang 2016 (231) and Bautista-Arredondo 2016 (122 to 1,367)
    oral_product:
      range: [54, 71]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2018
      source: Forsythe 2024; drugs are a quarter of 217 to 283
    oral_delivery:
      range: [163, 212]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2018
      source: Forsythe 2024; the other three quarters
    cabotegravir_product:
      range: [180, 210]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2024
      source: ViiV's non-profit price, about GBP 153 a year; the exchange rate is an assumption
    lenacapavir_product:
      range: [40, 60]
      distribution: uniform
      unit: USD per person-year
      price_year: 2026
      source: from the announced generic price (40) to Kenya's 2026 supply price (60)
    ring_product:
      range: [154, 166]
      distribution: uniform
      unit: USD per person-year
      price_year: 2024
      source: Global Fund and CIFF, 2024; 12 or 13 monthly rings
    # No study has costed the delivery of these three. The range runs up to that of oral PrEP.
    cabotegravir_delivery: &unmeasured_delivery
      range: [50, 210]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2024
      source: assumption, around a drop-in centre's whole package in Manguro 2024 (106)
    lenacapavir_delivery: *unmeasured_delivery
    ring_delivery: *unmeasured_delivery

  weights:
    last_person_ratio:
      range: [2, 8]
      distribution: lognormal
      unit: ratio
      source: assumption; what it costs to reach the last person, over the first
    disability_with_symptoms:
      range: [0.184, 0.377]
      distribution: logitnormal
      unit: proportion
      source: Salomon 2015, not checked against the paper; applied to the third untreated stage
    disability_with_aids:
      range: [0.406, 0.743]
      distribution: logitnormal
      unit: proportion
      source: Salomon 2015, not checked against the paper
    disability_on_art:
      range: [0.052, 0.111]
      distribution: logitnormal
      unit: proportion
      source: Salomon 2015, not checked against the paper
    other_death_rate:
      value: 0.01
      unit: per year
      source: assumption; deaths from other causes among those whose HIV death is averted

allocation:
  objective: infections   # or dalys
  budgets_usd_per_year: [-10000000, 2000000, 5000000, 10000000, 25000000, 50000000]
  ramp_years: 3
  draws: 128
  # Each limit is an assumption. A programme with no `least` cannot be cut.
  programmes:
    circumcision: {label: Circumcision, control: circumcision_scale, most: 4, least: 0}
    women: {label: Treatment for women, control: women_treatment_scale, most: 3, least: 0.25}
    men: {label: Treatment for men, control: men_treatment_scale, most: 3, least: 0.25}
    fsw: {label: Treatment for sex workers, control: fsw_treatment_scale, most: 3, least: 0.25}
    truckers: {label: Treatment for truckers, control: trucker_treatment_scale, most: 3, least: 0.25}
    oral: {label: Oral PrEP, control: oral_coverage, most: 0.95, least: 0}
    cabotegravir: {label: Cabotegravir, control: cabotegravir_coverage, most: 0.7}
    lenacapavir: {label: Lenacapavir, control: lenacapavir_coverage, most: 0.7}
    ring: {label: The vaginal ring, control: ring_coverage, most: 0.7}

briefs:
  # The scenario that leads each brief. Without one, the lever's largest effect leads.
  headlines:
    circumcision: circumcision_stop
    funding: donor_cut_50
    clearance: clearance_4_days
    prep: lenacapavir_50
  goal: {from_year: 2010, to_year: 2030, fall: 0.9}
