# A parameter has a `range` and a `distribution`, or one fixed `value`. The range is the central
# 95%, except that a uniform range is the whole of it. Studies named here are listed in full, with
# how far each was checked, in data/literature.csv or data/key_populations.csv.
priors:
  combined:
    # Sex outside sex work
    noncommercial_rate:
      range: [0.05, 0.5]
      distribution: lognormal
      unit: per year
      source: assumption
    noncommercial_final_level:
      range: [0.15, 0.8]
      distribution: logitnormal
      unit: proportion
      source: assumption
    noncommercial_fall_year:
      range: [1990, 2000]
      distribution: normal
      unit: year
      source: assumption
    noncommercial_fall_width:
      range: [1, 4]
      distribution: lognormal
      unit: years
      source: assumption
    # Steps that end after the data are drawn from this prior, so forecasts widen with time.
    walk_step_2008: &walk_step
      range: [-0.3, 0.3]
      distribution: normal
      unit: log ratio
      source: assumption
    walk_step_2016: *walk_step
    walk_step_2024: *walk_step
    walk_step_2032: *walk_step
    walk_step_2040: *walk_step
    walk_step_2048: *walk_step
    walk_step_2056: *walk_step
    border_rate_ratio:
      range: [0.8, 3]
      distribution: lognormal
      unit: ratio
      source: assumption
    fsw_rate_ratio:
      range: [1, 8]
      distribution: lognormal
      unit: ratio
      source: assumption
    young_women_activity:
      range: [0.4, 1.8]
      distribution: lognormal
      unit: ratio
      source: assumption
    young_men_activity:
      range: [0.1, 1]
      distribution: lognormal
      unit: ratio
      source: assumption
    older_women_activity:
      range: [0.1, 0.8]
      distribution: lognormal
      unit: ratio
      source: assumption
    older_men_activity:
      range: [0.2, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption
    oldest_women_activity:
      value: 0.05
      unit: ratio
      source: assumption
    oldest_men_activity:
      value: 0.1
      unit: ratio
      source: assumption
    # These act only after the fit, to make today's levels as unsure as the estimates have proved.
    incidence_estimate_error: &estimate_error
      range: [-1.96, 1.96]
      distribution: normal
      unit: standard deviations
      source: assumption; a standard normal score, on the spread of past revisions
    death_estimate_error: *estimate_error
    prevalence_estimate_error: *estimate_error
    # The fit to measurements alone sets these two in its own draws.
    follows_estimates:
      value: 1
      unit: proportion
      source: assumption; no change from the fit
    years_short_of_data:
      value: 0
      unit: years
      source: assumption; no change from the fit
    incidence_ceiling:
      value: 2
      unit: per 1000 person-years
      source: assumption; a return to the adult incidence of 2015 would bring a response
    # Futures move these.
    incidence_level:
      value: 1
      unit: ratio
      source: assumption; no change from the fit
    future_step_4: &no_step
      value: 0
      unit: log ratio
      source: assumption; no change from the fit
    future_step_14: *no_step
    future_step_34: *no_step
    future_step_74: *no_step

    # Sex work
    risk_per_act:
      range: [0.0005, 0.006]
      distribution: logitnormal
      unit: probability
      source: assumption, around Hughes 2012 (0.001) and Boily 2009 (0.0038)
    risk_per_act_final_level:
      range: [0.15, 0.9]
      distribution: logitnormal
      unit: proportion
      source: assumption
    risk_per_act_fall_year:
      range: [1986, 1996]
      distribution: normal
      unit: year
      source: assumption
    risk_per_act_fall_width:
      value: 2
      unit: years
      source: assumption
    acts_off_corridor:
      range: [100, 600]
      distribution: lognormal
      unit: acts per year
      source: assumption, around Musyoki 2015 (7 clients a week)
    condom_efficacy:
      range: [0.6, 0.9]
      distribution: logitnormal
      unit: proportion
      source: assumption, around Hughes 2012 (78%)
    condom_reporting:
      range: [0.6, 0.98]
      distribution: logitnormal
      unit: proportion
      source: assumption
    fsw_infected_1980:
      range: [0.01, 0.2]
      distribution: logitnormal
      unit: proportion
      source: assumption
    fsw_entry_hiv_ratio:
      range: [1, 5]
      distribution: lognormal
      unit: ratio
      source: assumption

    # Each key population's own trend. Babu 2025 saw risk fall 27% a year, and then rise.
    fsw_step_2018: &own_step
      range: [-1, 1]
      distribution: normal
      unit: log ratio
      source: assumption
    fsw_step_2026: *own_step
    msm_step_2018: *own_step
    msm_step_2026: *own_step
    pwid_step_2018: *own_step
    pwid_step_2026: *own_step
    # Later steps are as wide as the nation's. As wide as those above, they would often take a
    # group's incidence far beyond any that has been measured.
    fsw_step_2034: *walk_step
    fsw_step_2042: *walk_step
    fsw_step_2050: *walk_step
    fsw_step_2058: *walk_step
    msm_step_2034: *walk_step
    msm_step_2042: *walk_step
    msm_step_2050: *walk_step
    msm_step_2058: *walk_step
    pwid_step_2034: *walk_step
    pwid_step_2042: *walk_step
    pwid_step_2050: *walk_step
    pwid_step_2058: *walk_step

    # Men who have sex with men. The data are thin, so these are wide.
    msm_share:
      range: [0.003, 0.015]
      distribution: logitnormal
      unit: proportion
      source: assumption, from the 33,000 to 61,000 who were mapped, a lower bound, to the HIV Synthesis model's 1.5%
    msm_exit_rate:
      range: [0.02, 0.15]
      distribution: lognormal
      unit: per year
      source: assumption
    msm_rate: &own_rate
      range: [0.04, 0.5]
      distribution: lognormal
      unit: per year
      source: assumption
    msm_women_activity:
      range: [0.2, 0.8]
      distribution: lognormal
      unit: ratio
      source: assumption; 34 to 60% also have sex with women (Sanders 2007, Nyasani 2023)
    msm_diagnosis_rate: &own_diagnosis
      range: [0.1, 1.2]
      distribution: lognormal
      unit: per year
      source: assumption
    msm_test_rate:
      value: 1
      unit: per year
      source: assumption; PEPFAR tested 69,697 in 2021
    msm_hard_to_reach:
      range: [0.05, 0.6]
      distribution: logitnormal
      unit: proportion
      source: assumption, around the HIV Synthesis model of Kenya (30%)
    msm_reachable_share:
      range: [0.0025, 0.005]
      distribution: uniform
      unit: proportion
      source: assumption, from the 32,600 who were mapped in 2018 to the 69,697 tests that PEPFAR did in 2021
    msm_reached_odds:
      range: [2, 30]
      distribution: lognormal
      unit: ratio
      source: assumption; a survey's respondents are found through programmes, and report their own treatment
    msm_care_ratio: &own_care
      range: [1, 5]
      distribution: lognormal
      unit: ratio
      source: assumption
    msm_risk_spread: &own_spread
      range: [1.5, 5]
      distribution: lognormal
      unit: ratio
      source: assumption, as for sex workers
    msm_oral_adherence:
      range: [0.08, 0.35]
      distribution: logitnormal
      unit: proportion
      source: assumption, around Wahome 2020 (14.5% had a protective level of the drug)

    # People who inject drugs. Most are men, and the model takes all to be.
    pwid_share:
      range: [0.001, 0.004]
      distribution: logitnormal
      unit: proportion
      source: assumption, from the 16,000 who were mapped, a lower bound, to above Stevens's 0.32% of urban men
    pwid_exit_rate:
      range: [0.04, 0.2]
      distribution: lognormal
      unit: per year
      source: assumption
    pwid_rate: *own_rate
    pwid_women_activity:
      value: 1
      unit: ratio
      source: assumption
    pwid_diagnosis_rate: *own_diagnosis
    pwid_test_rate:
      value: 0.5
      unit: per year
      source: assumption; PEPFAR tested 8,188 in 2021
    pwid_hard_to_reach:
      range: [0.1, 0.85]
      distribution: logitnormal
      unit: proportion
      source: assumption, up to the HIV Synthesis model of Kenya (80%)
    pwid_care_ratio: *own_care
    pwid_risk_spread: *own_spread
    pwid_oral_adherence:
      range: [0.08, 0.35]
      distribution: logitnormal
      unit: proportion
      source: assumption; as for men who have sex with men
    harm_reduction_efficacy:
      range: [0.3, 0.8]
      distribution: logitnormal
      unit: proportion
      source: assumption; Stone 2022 has it averting about half of infections in 2020, at a coverage of 45 to 61%

    # Waiting at the border. No study measures any of these.
    acts_per_waiting_day:
      range: [0.01, 0.2]
      distribution: lognormal
      unit: acts per day
      source: assumption
    waiting_fsw_share:
      value: 0.7
      unit: proportion
      source: assumption
    border_condom_ratio:
      value: 1
      unit: proportion
      source: assumption

    # Infectiousness and susceptibility
    women_risk_ratio:
      range: [1.1, 3]
      distribution: lognormal
      unit: ratio
      source: assumption, around Hughes 2012 (0.0019 over 0.0010)
    early_stage_weight:
      range: [1, 4]
      distribution: lognormal
      unit: ratio
      source: assumption; the stage lasts years, so below the acute phase's 5.3 in Bellan 2015
    aids_weight:
      value: 1.5
      unit: ratio
      source: assumption
    art_weight:
      range: [0.07, 0.4]
      distribution: logitnormal
      unit: proportion
      source: assumption; above the trial's 0.07 in Cohen 2016, as early drugs suppressed fewer

    # Disease and treatment
    progression_rate:
      range: [0.21, 0.39]
      distribution: lognormal
      unit: per year
      source: Todd 2007, AIDS 21 Suppl 6:S55; the ends give its median survival of 14.2 and 8.7 years
    aids_death_rate:
      value: 0.5
      unit: per year
      source: assumption
    art_death_rate:
      range: [0.005, 0.025]
      distribution: lognormal
      unit: per year
      source: assumption, around the Central Kenya ART cohort (0.0125)
    older_art_death_ratio:
      range: [1, 3]
      distribution: lognormal
      unit: ratio
      source: assumption
    art_dropout_rate:
      range: [0.02, 0.12]
      distribution: lognormal
      unit: per year
      source: assumption, mostly below the Central Kenya ART cohort (0.10, with transfers)
    kappa_women:
      range: [0.15, 1.2]
      distribution: lognormal
      unit: per year
      source: assumption
    kappa_men:
      range: [0.15, 1.2]
      distribution: lognormal
      unit: per year
      source: assumption
    kappa_fsw:
      range: [0.15, 1.2]
      distribution: lognormal
      unit: per year
      source: assumption
    young_testing_ratio:
      range: [0.4, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption
    hard_to_reach_share:
      range: [0.05, 0.3]
      distribution: logitnormal
      unit: proportion
      source: assumption, around the HIV Synthesis model (5 to 20% in general, 20% for Kenya)
    men_hard_to_reach_ratio:
      range: [1, 3]
      distribution: lognormal
      unit: ratio
      source: assumption, around the HIV Synthesis model of Kenya (30% of men against 20% of women, odds of 1.7)
    women_test_rate: &test_rate
      range: [0.05, 0.8]
      distribution: lognormal
      unit: per year
      source: assumption
    men_test_rate: *test_rate
    fsw_test_rate:
      value: 1
      unit: per year
      source: assumption; PEPFAR tested 160,815 in 2021, and 167,900 were counted in 2018
    retest_rate:
      range: [0.02, 0.2]
      distribution: lognormal
      unit: per year
      source: assumption, around Shiny90's 86,000 positive retests in 2024 (0.07)
    # Screening before a test, from 2019, changed who is tested, and COVID-19 who stays on treatment.
    retesting_step_2022: &drift_step
      range: [-0.7, 0.7]
      distribution: normal
      unit: log ratio
      source: assumption; it may halve or double in four years
    retesting_step_2026: *drift_step
    retesting_step_2030: *drift_step
    retesting_step_2034: *drift_step
    testing_men_step_2022: *drift_step
    testing_men_step_2026: *drift_step
    testing_men_step_2030: *drift_step
    testing_men_step_2034: *drift_step
    finding_step_2022: *drift_step
    finding_step_2026: *drift_step
    finding_step_2030: *drift_step
    finding_step_2034: *drift_step
    lapsing_step_2022: *drift_step
    lapsing_step_2026: *drift_step
    lapsing_step_2030: *drift_step
    lapsing_step_2034: *drift_step
    # What clinics report, over the truth. A wider range gives their count less say.
    on_art_reporting:
      range: [1, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption; 3.6% of records were duplicates in Waruru 2018, and UNAIDS's 2025 release implies 1.18
    tests_reporting:
      range: [0.85, 1.15]
      distribution: lognormal
      unit: ratio
      source: assumption; some tests go unreported, and some are counted twice
    positive_tests_reporting:
      range: [0.9, 1.3]
      distribution: lognormal
      unit: ratio
      source: assumption; a test that confirms another may be counted again
    art_starts_reporting:
      range: [0.7, 1.3]
      distribution: lognormal
      unit: ratio
      source: assumption; some who return are not counted as starts, and some who move clinic are
    # PEPFAR's clinics treat most patients, and do a smaller share of the tests.
    pepfar_on_art_reporting:
      range: [0.9, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption; as for all clinics, less those that it does not support
    pepfar_art_starts_reporting:
      range: [0.6, 1.3]
      distribution: lognormal
      unit: ratio
      source: assumption; likewise
    pepfar_tests_reporting:
      range: [0.5, 1.1]
      distribution: lognormal
      unit: ratio
      source: assumption; likewise
    pepfar_positive_tests_reporting:
      range: [0.7, 1.3]
      distribution: lognormal
      unit: ratio
      source: assumption; likewise
    # Records of people who have died or moved build up, and audits clear them.
    overcount_step_2022: &overcount_step
      range: [-0.1, 0.1]
      distribution: normal
      unit: log ratio
      source: assumption; as wide as the overcount's own range, from 1 to 1.2
    overcount_step_2026: *overcount_step
    overcount_step_2030: *overcount_step
    overcount_step_2034: *overcount_step
    men_unsuppressed_ratio:
      range: [0.7, 2.2]
      distribution: lognormal
      unit: ratio
      source: assumption; up to the 2.09 that Grabowski found in Uganda
    young_unsuppressed_ratio:
      range: [1, 3]
      distribution: lognormal
      unit: ratio
      source: assumption; 20% in SEARCH-Youth's control clinics, against 9% of all adults in KENPHIA
    art_start_rate:
      range: [1, 8]
      distribution: lognormal
      unit: per year
      source: assumption; most now start within weeks of a diagnosis
    return_rate:
      range: [0.3, 3]
      distribution: lognormal
      unit: per year
      source: assumption; no study gives it. Rachlis 2015 found under a third of those lost to be truly out of care
    lapsed_progression_rate:
      range: [0.2, 0.8]
      distribution: lognormal
      unit: per year
      source: assumption, around Skiest 2004; at its rate of fall, a CD4 count of 740 takes under 3 years to reach 350
    lapsed_death_ratio:
      value: 2.6
      unit: ratio
      source: SMART 2006, NEJM 355(22)
    # Care improves along two logistic curves. A level of 1 means no change.
    access_gain_year: &gain_year
      range: [2010, 2024]
      distribution: normal
      unit: year
      source: assumption
    quality_gain_year: *gain_year
    care_gain_width:
      value: 2
      unit: years
      source: assumption; left free it lies near 1.5 or 2.3, and the sampler needs several times as long
    testing_early_level:
      range: [0.1, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption
    starting_early_level:
      range: [0.05, 1]
      distribution: lognormal
      unit: ratio
      source: assumption
    dropout_final_level:
      range: [0.15, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption
    art_death_final_level:
      range: [0.15, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption
    unsuppressed_final_level:
      range: [0.15, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption
    treatment_step_2016: *walk_step
    treatment_step_2024: *walk_step
    treatment_step_2032: *walk_step
    treatment_step_2040: *walk_step
    treatment_step_2048: *walk_step
    treatment_step_2056: *walk_step
    symptom_start_ratio:
      range: [1, 3]
      distribution: uniform
      unit: ratio
      source: assumption
    aids_start_ratio:
      range: [2, 15]
      distribution: lognormal
      unit: ratio
      source: assumption; illness brings people to a clinic

    # Money. Treatment held in 2025, which rules out the dearest combinations of the first four.
    treatment_floor_cost:
      range: [116, 200]
      distribution: lognormal
      unit: USD per person-year
      source: assumption, from the Ministry's 2025 figure (116) upwards; its commodities alone come to about 160
    donor_treatment_share:
      range: [0.55, 0.85]
      distribution: logitnormal
      unit: proportion
      source: assumption; treatment and drugs were 55 to 64% of PEPFAR's new money in 2018-2021
    domestic_treatment_share:
      range: [0.1, 0.4]
      distribution: logitnormal
      unit: proportion
      source: assumption; most domestic money is salaries, buildings and households' own costs
    treatment_loss_rate:
      range: [0.3, 2]
      distribution: uniform
      unit: per year
      source: assumption; once the stores are empty, those who get no drugs lapse in six months to three years
    # Supplies. All of these figures are from the press, and some do not add up.
    government_share_of_supplies:
      range: [0.18, 0.29]
      distribution: logitnormal
      unit: proportion
      source: assumption, from the Council of Governors' brief in The Star, Feb 2025 (25%)
    us_share_of_donors_supplies:
      value: 0.56
      unit: proportion
      source: assumption, from the same brief (KES 7.9 billion, against the Global Fund's 6.1)
    supplies_bill:
      value: 145000000
      unit: USD per year
      source: assumption, from the same brief (KES 18.7 billion that someone pays for, at 129)
    donor_staff_bill:
      range: [45000000, 135000000]
      distribution: lognormal
      unit: USD per year
      source: assumption, from the KES 5.8 billion for US-paid frontline staff to the 17.4 for all of PEPFAR's
    donor_services_share:
      value: 0.29
      unit: proportion
      source: assumption, to match donors' part of those lines in the ledger
    donor_testing_part:
      value: 0.56
      unit: proportion
      source: assumption, to match the ledger
    donor_pregnancy_part:
      value: 0.25
      unit: proportion
      source: assumption, to match the ledger
    domestic_money_level:
      value: 1
      unit: ratio
      source: assumption; as Kenya reports. The future `donors_pay_more` has less
    systems_reliance:
      value: 0.25
      unit: proportion
      source: assumption; the future `systems_matter` spans 0 to twice this
    disruption_ratio:
      range: [1.5, 4]
      distribution: lognormal
      unit: ratio
      source: assumption; the US pause of 2025 stopped about a sixth of that money, and disrupted over 40% of public facilities
    disrupted_closed_share:
      range: [0.05, 0.4]
      distribution: logitnormal
      unit: proportion
      source: assumption; treatment held through 2025, so most disrupted clinics went on giving out drugs
    movable_share:
      value: 1
      unit: proportion
      source: assumption; treatment held while US money fell by half. The future `rigid_money` has 0
    reallocation_rate:
      range: [0.5, 3]
      distribution: lognormal
      unit: per year
      source: assumption; a budget can be changed in four months to two years
    stock_months:
      range: [4.7, 11]
      distribution: lognormal
      unit: months
      source: assumption, from the central stores' first-line drugs in early 2025 (4.7) to what was promised (11)
    restocking_rate:
      value: 1
      unit: per year
      source: assumption
    suppression_effect:
      range: [-0.15, 0.6]
      distribution: normal
      unit: log ratio
      source: assumption, from no effect in Opt4Kids to SEARCH-Youth's (20% unsuppressed to 12%); below 0 counts as 0
    unsuppressed_death_share:
      range: [0.1, 0.5]
      distribution: logitnormal
      unit: proportion
      source: assumption
    triage_share:
      range: [0.2, 0.9]
      distribution: logitnormal
      unit: proportion
      source: assumption
    # How many times more of a donor's dollar goes to the line than of a domestic one.
    testing_donor_tilt:
      range: [2, 12]
      distribution: lognormal
      unit: ratio
      source: assumption
    pregnancy_donor_tilt:
      range: [1, 6]
      distribution: lognormal
      unit: ratio
      source: assumption; PEPFAR's own budget for it fell from USD 23 million to 1 million in 2018-2021, and coverage held
    prevention_donor_tilt:
      range: [5, 40]
      distribution: lognormal
      unit: ratio
      source: assumption; donors pay for nearly all circumcision, PrEP and outreach
    # At 0, effort is in proportion to money. At 1, twice the effort costs four times as much.
    testing_steepness: &steepness
      range: [0.15, 0.85]
      distribution: logitnormal
      unit: proportion
      source: assumption
    pregnancy_steepness: *steepness
    prevention_steepness: *steepness
    treatment_steepness: *steepness
    retention_reliance:
      range: [0.1, 0.6]
      distribution: logitnormal
      unit: proportion
      source: assumption
    condom_reliance:
      range: [0.1, 0.5]
      distribution: logitnormal
      unit: proportion
      source: assumption

    # Children
    fertility_untreated:
      range: [0.6, 1.3]
      distribution: lognormal
      unit: ratio
      source: assumption
    fertility_on_art:
      range: [0.4, 1.2]
      distribution: lognormal
      unit: ratio
      source: assumption; women on treatment are older than most mothers
    mother_to_child_risk:
      range: [0.25, 0.5]
      distribution: logitnormal
      unit: proportion
      source: assumption, around Spectrum's 17 to 33% by birth and 0.8 to 1.1% a month of breastfeeding
    risk_on_art:
      range: [0.007, 0.07]
      distribution: logitnormal
      unit: proportion
      source: assumption, from Spectrum's figure for unbroken treatment to the Kisumu Breastfeeding Study's
    new_mother_risk:
      value: 0.25
      unit: proportion
      source: assumption, from Spectrum's 18% in pregnancy and 28% in breastfeeding, weighted by their length
    years_of_exposure:
      value: 2.25
      unit: years
      source: assumption; nine months, and eighteen of breastfeeding
    kappa_pregnancy:
      range: [0.3, 3]
      distribution: lognormal
      unit: ratio
      source: assumption; it finds 26 to 95% of untreated mothers
    short_course_efficacy:
      range: [0.3, 0.7]
      distribution: logitnormal
      unit: proportion
      source: assumption
    late_start_efficacy:
      range: [0.55, 0.95]
      distribution: logitnormal
      unit: proportion
      source: assumption; Spectrum's risks give 80 to 90% for mothers who stay on it
    kappa_children:
      range: [0.1, 1.5]
      distribution: lognormal
      unit: per year
      source: assumption
    child_rapid_share:
      range: [0.2, 0.6]
      distribution: logitnormal
      unit: proportion
      source: assumption, around Becquet 2012 (26 to 52% die within a year)
    child_rapid_death_rate:
      value: 1.2
      unit: per year
      source: assumption, around Becquet 2012
    child_death_rate:
      range: [0.03, 0.15]
      distribution: lognormal
      unit: per year
      source: assumption
    child_care_efficacy:
      range: [0.1, 0.5]
      distribution: logitnormal
      unit: proportion
      source: assumption
    child_other_death_rate:
      range: [0.003, 0.03]
      distribution: lognormal
      unit: per year
      source: assumption; 4% of uninfected infants died within a year in Becquet 2012, and far fewer later
    child_art_death_rate:
      range: [0.005, 0.04]
      distribution: lognormal
      unit: per year
      source: assumption

    # Circumcision
    circumcised_on_entry:
      range: [0.78, 0.88]
      distribution: logitnormal
      unit: proportion
      source: assumption
    background_circumcision_rate:
      value: 0.005
      unit: per year
      source: assumption
    kappa_circumcision:
      range: [0.02, 0.4]
      distribution: lognormal
      unit: per year
      source: assumption
    adult_circumcision_ratio:
      range: [0.1, 0.8]
      distribution: lognormal
      unit: ratio
      source: assumption; the programme mostly reaches the young
    circumcision_efficacy:
      range: [0.4, 0.67]
      distribution: logitnormal
      unit: proportion
      source: Mills 2008, HIV Med, doi 10.1111/j.1468-1293.2008.00596.x
    regional_risk_ratio:
      range: [1.2, 2.5]
      distribution: lognormal
      unit: ratio
      source: assumption

    # PrEP. A product's protection is its efficacy times its effective use.
    oral_efficacy:
      range: [0.4, 0.75]
      distribution: logitnormal
      unit: proportion
      source: Hanscom 2016, JAIDS 73:606
    cabotegravir_efficacy:
      range: [0.69, 0.95]
      distribution: logitnormal
      unit: proportion
      source: Delany-Moretlwe 2022, Lancet (HPTN 084); measured against oral PrEP, so on the low side
    lenacapavir_efficacy:
      range: [0.96, 1]
      distribution: uniform
      unit: proportion
      source: Bekker 2024, NEJM (PURPOSE 1)
    lenacapavir_efficacy_in_men:
      range: [0.82, 0.99]
      distribution: logitnormal
      unit: proportion
      source: Kelley 2024, NEJM (PURPOSE 2); measured for sex between men, and taken for all men
    injection_stopping_rate:
      range: [0.3, 2]
      distribution: lognormal
      unit: per year
      source: assumption; 74% to 14% stay for a year. Of sex workers on oral PrEP, 14% stayed for six months
    ring_efficacy:
      range: [0.33, 0.8]
      distribution: logitnormal
      unit: proportion
      source: Stalter 2024, J Infect Dis 229:1158
    oral_adherence:
      range: [0.2, 0.45]
      distribution: logitnormal
      unit: proportion
      source: assumption, around Shah 2024 (31% adherent by urine test)
    injection_adherence:
      range: [0.7, 0.95]
      distribution: logitnormal
      unit: proportion
      source: assumption
    ring_adherence:
      range: [0.25, 0.7]
      distribution: logitnormal
      unit: proportion
      source: assumption; with the efficacy above it gives about the 27-31% of Baeten 2016 and Nel 2016
    fsw_risk_spread:
      range: [1.5, 5]
      distribution: lognormal
      unit: ratio
      source: assumption; districts alone differ tenfold
    trucker_risk_spread: *own_spread
    women_risk_spread:
      range: [3, 12]
      distribution: lognormal
      unit: ratio
      source: assumption; the worst county has four times the nation's prevalence, and risk varies within it

    # Group sizes and turnover. The numbers of sex workers come from the data.
    women_share:
      value: 0.5
      unit: proportion
      source: assumption
    client_share:
      range: [0.03, 0.2]
      distribution: logitnormal
      unit: proportion
      source: assumption
    trucker_share:
      range: [0.002, 0.008]
      distribution: logitnormal
      unit: proportion
      source: assumption
    border_share:
      value: 0.002
      unit: proportion
      source: assumption
    fsw_exit_rate:
      range: [0.0667, 0.333]
      distribution: lognormal
      unit: per year
      source: assumption, 3 to 15 years, around Fazito 2012 and Musyoki 2015
    client_exit_rate:
      range: [0.0667, 0.333]
      distribution: lognormal
      unit: per year
      source: assumption, 3 to 15 years, around Fazito 2012 (4.6 years)
    trucker_exit_rate:
      value: 0.08
      unit: per year
      source: assumption
    border_exit_rate:
      value: 0.05
      unit: per year
      source: assumption

    # Demography
    death_rate:
      value: 0.004
      unit: per year
      source: assumption
    excess_death_rate:
      range: [0.001, 0.012]
      distribution: lognormal
      unit: per year
      source: assumption
    older_death_rate:
      range: [0.008, 0.03]
      distribution: lognormal
      unit: per year
      source: assumption
    oldest_death_rate:
      value: 0.075
      unit: per year
      source: assumption; 13 more years of life at 65
    young_ageing_rate:
      range: [0.1, 0.3]
      distribution: lognormal
      unit: per year
      source: assumption; most infections in the band come after 20
    ageing_rate_untreated:
      range: [0.01, 0.04]
      distribution: lognormal
      unit: per year
      source: assumption
    ageing_rate_on_art:
      range: [0.02, 0.08]
      distribution: lognormal
      unit: per year
      source: assumption

  # The published models. A parameter that is not listed cannot be identified from these few
  # studies, and stays at its paper's value. Recruitment follows from the head counts in the data.
  # Each beta is per year in a group of that head count: the paper's beta times the count.
  circumcision:
    beta_fu:
      range: [0.5, 5]
      distribution: lognormal
      unit: per year
      source: assumption; 2.5 times the range for circumcised men, the ratio in Baeten 2005
    beta_fc: &beta
      range: [0.2, 2]
      distribution: lognormal
      unit: per year
      source: assumption, either side of the rate at which the epidemic just sustains itself
    beta_m: *beta
    truckers_infected_1980: &truckers_infected
      range: [0.001, 0.05]
      distribution: logitnormal
      unit: proportion
      source: assumption
    fsw_infected_1980: &fsw_infected
      range: [0.01, 0.2]
      distribution: logitnormal
      unit: proportion
      source: assumption
  funding:
    beta_fu:
      range: [0.5, 5]
      distribution: lognormal
      unit: per year
      source: assumption; 2.5 times the range for circumcised men, the ratio in Baeten 2005
    beta_fc: *beta
    beta_m: *beta
    truckers_infected_1980: *truckers_infected
    fsw_infected_1980: *fsw_infected
    # With no trucker study after funding began, only kappa_3 can move from its prior.
    kappa:
      range: [0.01, 0.14]
      distribution: lognormal
      unit: per year
      source: assumption, up to the paper's maximum
    kappa_1: &treatment_kappa
      range: [0.02, 0.6]
      distribution: lognormal
      unit: per year
      source: assumption, up to the paper's maximum
    kappa_2: *treatment_kappa
    kappa_3: *treatment_kappa
  border:
    # Only tau times beta can be estimated, so tau stays at the paper's 4 days.
    beta_fm: &border_beta
      range: [0.08, 0.8]
      distribution: lognormal
      unit: per year
      source: assumption, either side of the rate at which the epidemic just sustains itself
    beta_mf: *border_beta
    truckers_infected_1980: *truckers_infected
    border_women:
      value: 25000
      unit: people
      source: assumption; the combined model's 0.2% of women, in 2018
  prep:
    # Only alpha times beta can be estimated, so alpha stays at the paper's 0.5.
    beta:
      range: [0.8, 8]
      distribution: lognormal
      unit: per year
      source: assumption, either side of the rate at which the epidemic just sustains itself
    fsw_infected_1980: *fsw_infected
    kappa: &not_yet_in_use
      value: 0
      unit: proportion
      source: assumption; neither product was in routine use in the years of the data
    kappa_1: *not_yet_in_use
