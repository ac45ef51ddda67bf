# Prices are in dollars of their `price_year`, and are brought to the last year of data/prices.csv.
# Each range is the central 95%, and is drawn afresh with every posterior draw. Studies are in
# data/literature.csv.
costs:
  model: combined
  discount_rate: {value: 0.03, source: assumption; the usual rate in health economics}
  threshold_usd_per_daly:
    value: 500
    source: Wu 2024, Lancet HIV 11:e765; a modelling convention, not an official Kenyan threshold
  kes_per_usd: {value: 129, source: the rate used in data/literature.csv for 2024}
  other_thresholds: [0, 100, 250, 750, 1000, 1500, 2000]   # the chance of good value is given at each
  prep_prices: [0, 20, 40, 60, 100, 150, 200, 300]         # USD for a year's product
  years_after_forecast: 60   # the model runs on this long, for lifetime values
  years_left:
    by_age: {0-14: 62, 15-24: 47, 25-49: 33, 50-64: 20, 65+: 11}
    source: assumption; years of life left at those ages without HIV, for a life expectancy near 67

  unit_costs:
    circumcision:
      range: [19, 51]
      distribution: lognormal
      unit: USD per procedure
      price_year: 2018
      source: from Gates Open Res 2025;9:2 (19.34) to BMC Health Serv Res 2014;14:31 (44.24 in about 2009, or 51 in 2018's dollars)
    art:
      range: [116, 344]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2025
      source: from the Ministry of Health's 2025 figure (116) to the 2014 national costing with its mark-up (257, or 344 in 2025's dollars)
    test:
      range: [4, 12]
      distribution: lognormal
      unit: USD per test
      price_year: 2011
      source: assumption, around Galarraga 2017 (7 at a clinic in 2011) and Mudhune 2024 (9 for a self-test in 2022)
    outreach_test:
      range: [10, 40]
      distribution: lognormal
      unit: USD per test
      price_year: 2014
      source: assumption, for key populations; around Chang 2016 (14 at a campaign, and 32 at home)
    # Change this only to price testing by the new diagnosis. As it stands here, it is not used.
    finding:
      range: [500, 3000]
      distribution: lognormal
      unit: USD per person started
      price_year: 2024
      source: >-
        assumption, for each new diagnosis. A positive test costs 109 (Wamuti 2022) to 1,367
        (Bautista-Arredondo 2016), and about a fifth are new; 6.8 million tests at 7 (Galarraga 2017)
        come to about 2,000
    retention:
      range: [5, 30]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2024
      source: assumption; support and tracing, for each person on treatment
    suppression:
      range: [4, 25]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2024
      source: assumption, for each person on treatment; up to one more viral load each (Bulterys 2021)
    pregnancy:
      range: [3, 20]
      distribution: lognormal
      unit: USD per birth
      price_year: 2018
      source: assumption; PEPFAR's budget for it came to 16 a birth in 2018 and 1 in 2021
    outreach:
      range: [30, 120]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2019
      source: assumption, for each sex worker; a drop-in centre's whole package costs 106 (Manguro 2024)
    peer_support:
      range: [30, 150]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2019
      source: assumption, for each person on treatment; a drop-in centre's whole package costs 106 (Manguro 2024)
    harm_reduction:
      range: [120, 350]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2018
      source: assumption, for each person reached; about a fifth get methadone, at 540 to 590 (Mogaka, Wangusi 2022)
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
    lenacapavir_starter:
      range: [12, 24]
      distribution: lognormal
      unit: USD per start
      price_year: 2026
      source: >-
        assumption, around a reported 17 that we could not confirm. The Gates Foundation's price of
        September 2025 leaves these tablets out. Each start of an injection also takes an outreach test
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
      price_year: 2019
      source: assumption, around a drop-in centre's whole package in Manguro 2024 (106)
    lenacapavir_delivery: *unmeasured_delivery
    ring_delivery: *unmeasured_delivery

  weights:
    last_person_ratio:
      range: [2, 8]
      distribution: lognormal
      unit: ratio
      source: assumption; what it costs to reach the last PrEP user, over the first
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

  # What the Ministry could commission, and the inputs that each would measure. A study of one group
  # gets no credit for standing in for the nation.
  studies:
    national_incidence:
      label: A national survey of incidence
      measures: [incidence adults]
    sex_worker_incidence:
      label: A cohort study of sex workers' incidence
      measures: [incidence fsw]
    msm_incidence:
      label: A cohort study of men who have sex with men
      measures: [incidence msm]
    trucker_prevalence:
      label: A survey of HIV among truckers
      measures: [prevalence truckers]
    trucker_incidence:
      label: A survey of truckers' incidence and treatment
      measures: [incidence truckers, art_coverage truckers]
    waiting_behaviour:
      label: A study of behaviour while waiting at the border
      measures: [acts_per_waiting_day]
    delivery_costs:
      label: A costing of PrEP's delivery
      measures: [oral_delivery, cabotegravir_delivery, lenacapavir_delivery, ring_delivery]
    treatment_loss:
      label: An audit of what a cut would do to treatment
      measures: [treatment_loss_rate, treatment_floor_cost, donor_treatment_share, domestic_treatment_share, stock_months, reallocation_rate, movable_share, systems_reliance]
    testing_costs:
      label: A costing of testing and its yield
      measures: [test, outreach_test, finding, testing_steepness]
    suppression:
      label: A costed trial of help with suppression
      measures: [suppression, suppression_effect]
    retention:
      label: A costed trial of support and tracing
      measures: [retention, retention_reliance, treatment_steepness]

  # Other accounts of who pays today, in USD a year. The cuts are worked out again under each.
  other_baselines:
    less_domestic:
      label: Kenya spends only what a press report of 2023 says
      spending: {government: 80000000, private: 48000000}
      source: NSDCC in a 2023 editorial, at that year's rate; split 17 to 10 as in the AIDS council's account
    as_reported_for_2024:
      label: Donors spend what Kenya reported for 2024
      spending: {united_states: 278000000, other_donors: 158000000}
      source: Global AIDS Monitoring 2025, with that year's US disbursements
    more_from_the_us:
      label: The United States spends what PEPFAR allocated
      spending: {united_states: 328000000}
      source: a press report of the plan for 2024-25; disbursements may be under-reported
    no_global_fund_rise:
      label: Other donors spend what they did in 2020
      spending: {other_donors: 37000000}
      source: that year's donor spending less US disbursements

allocation:
  objective: dalys   # to the end of life; or infections, to the end of the forecast
  budgets_usd_per_year: [-10000000, 2000000, 5000000, 10000000, 25000000, 50000000]
  ramp_years: 3
  draws: 48          # for each future's own curves, in regret.csv. The advice uses all of `pooled`
  given: {prep_targeting: 0.5}   # an assumption: new users are halfway to those most at risk
  # Each limit is an assumption. `least` is a floor, and a programme with none cannot be cut. So
  # nobody is taken off treatment to pay for something else, unless the first three are given one.
  # Services in pregnancy, and for key populations, have none: the model counts only part of what they do.
  programmes:
    treatment: {label: Clinics and drugs, control: treatment_budget_scale, most: 1.5}
    retention: {label: Support to stay on treatment, control: retention_scale, most: 3}
    suppression: {label: Help to suppress the virus, control: suppression_scale, most: 3}
    women: {label: Finding and treating women, control: women_treatment_scale, most: 3, least: 0.25}
    men: {label: Finding and treating men, control: men_treatment_scale, most: 3, least: 0.25}
    fsw: {label: Finding and treating sex workers, control: fsw_treatment_scale, most: 3, least: 0.25}
    truckers: {label: Finding and treating truckers, control: trucker_treatment_scale, most: 3, least: 0.25}
    pregnancy: {label: Testing and treatment in pregnancy, control: pmtct_scale, most: 3}
    outreach: {label: Condoms and outreach for sex workers, control: condom_scale, most: 3}
    circumcision: {label: Circumcision, control: circumcision_scale, most: 4, least: 0}
    oral: {label: Oral PrEP for sex workers, control: oral_coverage, most: 0.95, least: 0}
    cabotegravir: {label: Cabotegravir for sex workers, control: cabotegravir_coverage, most: 0.7}
    lenacapavir: {label: Lenacapavir for sex workers, control: lenacapavir_coverage, most: 0.7}
    ring: {label: The vaginal ring for sex workers, control: ring_coverage, most: 0.7}
    msm_testing: {label: Finding and treating men who have sex with men, control: msm_testing_scale, most: 3}
    msm_treatment: {label: Peer support for men who have sex with men, control: msm_treatment_scale, most: 3}
    msm_prep: {label: Lenacapavir for men who have sex with men, control: msm_lenacapavir_coverage, most: 0.5}
    pwid_testing: {label: Finding and treating people who inject drugs, control: pwid_testing_scale, most: 3}
    pwid_treatment: {label: Peer support for people who inject drugs, control: pwid_treatment_scale, most: 3}
    pwid_prep: {label: Lenacapavir for people who inject drugs, control: pwid_lenacapavir_coverage, most: 0.5}
    harm_reduction: {label: Harm reduction, control: harm_reduction_scale, most: 3}
    mothers: {label: Lenacapavir for pregnant and breastfeeding women, control: pregnant_women_lenacapavir_coverage, most: 0.2}
    young_women: {label: Lenacapavir for young women, control: young_women_lenacapavir_coverage, most: 0.2}

briefs:
  # The scenario that leads each brief. Without one, the lever's largest effect leads.
  headlines:
    circumcision: circumcision_stop
    funding: agreed_funding
    clearance: clearance_4_days
    prep: lenacapavir_50
  # What the corridor's brief sets beside clearance time.
  corridor: [funding_trucker_treatment, corridor_fsw_treatment, trucker_lenacapavir, corridor_lenacapavir, circumcision_truckers]
  goal: {from_year: 2010, to_year: 2030, fall: 0.9}
  counties: [all]   # the counties, provinces or groups that get a brief of their own
  name_key_populations: false   # on a first page or a slide. The later pages always name them
