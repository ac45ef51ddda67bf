# The defaults of format 1. Never edit them: old projects are compared with these.
format_version: 1
seed: 20261220
models: [combined, circumcision, funding, border, prep]
data:
  folder: data
  estimate_sources: [UNAIDS estimates]
  cumulative_sources: [UNAIDS Global AIDS Monitoring, PEPFAR results (US fiscal year)]
calibration: {starts: 6, ensembles: 4, walkers: 32, warmup_steps: 2000, steps: 6000, max_steps: 24000, thin: 50, steps_per_year: 2}
checks: {enforce: true, max_r_hat: 1.01, min_ess: 1000, min_chain_lengths: 20, max_residual: 5, max_solver_error: 0.005, max_rejected_share: 0.01, min_fit_probability: 0.001}
forecast:
  from_year: 2027
  to_year: 2040
  draws: 2000
  steps_per_year: 4
  reproduction_years: [1985, 2005, 2024]
backtests:
  models: [combined]
  cutoffs: [2010, 2014, 2018]
  held_out_cutoffs: [2008, 2012, 2016]
  releases: [2019]
  years: 6
  sampling: {starts: 2, warmup_steps: 300, steps: 400, thin: 10}
synthetic:
  data_sets: 100
  batches: 4
  sampling: {starts: 6, warmup_steps: 800, steps: 800, thin: 20}
model_settings:
  circumcision: &id001
    calibration: {warmup_steps: 300, steps: 800, max_steps: 6400, thin: 8, steps_per_year: 8}
    forecast: {steps_per_year: 16}
    checks: {enforce: false}
  funding: *id001
  border: *id001
  prep: *id001
schedule:
  notify: []
  settle_seconds: 3
likelihood:
  estimate: {default_sd: 0.15, sampling_correlation: 0.9, shared_sd: 0.08, shared_correlation: 0.7, independent_sd: 0.03, source: assumption}
  art_estimate: {default_sd: 0.15, sampling_correlation: 0.9, shared_sd: 0.08, shared_correlation: 0.7, independent_sd: 0.15, source: assumption}
  national_survey: {default_sd: 0.1, design_effect: 2, independent_sd: 0.1, source: assumption}
  local_study: {default_sd: 0.3, design_effect: 2, shared_sd: 0.5, shared_correlation: 0.9, independent_sd: 0.2, source: assumption}
priors:
  combined:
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
    walk_step_2008: &id002
      range: [-0.3, 0.3]
      distribution: normal
      unit: log ratio
      source: assumption
    walk_step_2016: *id002
    walk_step_2024: *id002
    walk_step_2032: *id002
    walk_step_2040: *id002
    walk_step_2048: *id002
    walk_step_2056: *id002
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
    risk_per_act_fall_width: {value: 2, unit: years, source: assumption}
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
    acts_per_waiting_day:
      range: [0.01, 0.2]
      distribution: lognormal
      unit: acts per day
      source: assumption
    waiting_fsw_share: {value: 0.7, unit: proportion, source: assumption}
    border_condom_ratio: {value: 1, unit: proportion, source: assumption}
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
    aids_weight: {value: 1.5, unit: ratio, source: assumption}
    art_weight:
      range: [0.05, 0.3]
      distribution: logitnormal
      unit: proportion
      source: assumption; above the trial's 0.07 in Cohen 2016, as not everyone is suppressed
    progression_rate:
      range: [0.21, 0.39]
      distribution: lognormal
      unit: per year
      source: Todd 2007, AIDS 21 Suppl 6:S55; the ends give its median survival of 14.2 and 8.7 years
    aids_death_rate: {value: 0.5, unit: per year, source: assumption}
    art_death_rate:
      range: [0.005, 0.025]
      distribution: lognormal
      unit: per year
      source: assumption, around the Central Kenya ART cohort (0.0125)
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
    treatment_step_2016: *id002
    treatment_step_2024: *id002
    treatment_step_2032: *id002
    treatment_step_2040: *id002
    treatment_step_2048: *id002
    treatment_step_2056: *id002
    aids_start_ratio: {value: 2, unit: ratio, source: assumption}
    treatment_loss_rate:
      range: [0, 0.3]
      distribution: uniform
      unit: per year
      source: assumption; it acts only when a scenario cuts spending, so no data can set it
    births_per_woman: {value: 0.15, unit: per year, source: assumption; about five births over 35 years}
    mother_to_child_risk:
      range: [0.2, 0.45]
      distribution: logitnormal
      unit: proportion
      source: assumption, over pregnancy, birth and breastfeeding
    child_death_rate:
      range: [0.07, 0.25]
      distribution: lognormal
      unit: per year
      source: assumption; half die within 3 to 10 years
    circumcised_on_entry:
      range: [0.78, 0.88]
      distribution: logitnormal
      unit: proportion
      source: assumption
    background_circumcision_rate: {value: 0.005, unit: per year, source: assumption}
    kappa_circumcision:
      range: [0.02, 0.4]
      distribution: lognormal
      unit: per year
      source: assumption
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
    women_share: {value: 0.5, unit: proportion, source: assumption}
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
    border_share: {value: 0.002, unit: proportion, source: assumption}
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
    trucker_exit_rate: {value: 0.08, unit: per year, source: assumption}
    border_exit_rate: {value: 0.05, unit: per year, source: assumption}
    death_rate: {value: 0.004, unit: per year, source: assumption}
    older_death_rate:
      range: [0.008, 0.03]
      distribution: lognormal
      unit: per year
      source: assumption; most people over 50 who live with HIV are still in their fifties
    ageing_rate_uninfected: {value: 0.0135, unit: per year, source: assumption}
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
  circumcision:
    beta_fu:
      range: [0.5, 5]
      distribution: lognormal
      unit: per year
      source: assumption; 2.5 times the range for circumcised men, the ratio in Baeten 2005
    beta_fc: &id003
      range: [0.2, 2]
      distribution: lognormal
      unit: per year
      source: assumption, either side of the rate at which the epidemic just sustains itself
    beta_m: *id003
    truckers_infected_1980: &id004
      range: [0.001, 0.05]
      distribution: logitnormal
      unit: proportion
      source: assumption
    fsw_infected_1980: &id005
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
    beta_fc: *id003
    beta_m: *id003
    truckers_infected_1980: *id004
    fsw_infected_1980: *id005
    kappa:
      range: [0.01, 0.14]
      distribution: lognormal
      unit: per year
      source: assumption, up to the paper's maximum
    kappa_1: &id006
      range: [0.02, 0.6]
      distribution: lognormal
      unit: per year
      source: assumption, up to the paper's maximum
    kappa_2: *id006
    kappa_3: *id006
  border:
    beta_fm: &id007
      range: [0.08, 0.8]
      distribution: lognormal
      unit: per year
      source: assumption, either side of the rate at which the epidemic just sustains itself
    beta_mf: *id007
    truckers_infected_1980: *id004
    border_women: {value: 25000, unit: people, source: 'assumption; the combined model''s 0.2% of women, in 2018'}
  prep:
    beta:
      range: [0.8, 8]
      distribution: lognormal
      unit: per year
      source: assumption, either side of the rate at which the epidemic just sustains itself
    fsw_infected_1980: *id005
    kappa: &id008 {value: 0, unit: proportion, source: assumption; neither product was in routine use in the years of the data}
    kappa_1: *id008
assumptions:
  combined:
    trucks_per_day:
      points: {1980: 400, 2012: 1600, 2023: 3000}
      unit: trucks per day
      source: assumption, around the counts for Malaba and Busia in data/literature.csv
    clearance_days:
      points: {2011: 1, 2017: 0.25}
      unit: days
      source: assumption, around the crossing times in data/literature.csv
    stage3_eligible:
      points: {2009: 0, 2011: 1}
      unit: proportion
      source: assumption
    stage2_eligible:
      points: {2013: 0, 2015: 1}
      unit: proportion
      source: assumption
    stage1_eligible:
      points: {2013: 0, 2016: 1}
      unit: proportion
      source: assumption
    circumcision_phase_in:
      points: {2008: 0, 2010: 1}
      unit: proportion
      source: assumption
    early_spending: &id009
      points: {2003: 0}
      unit: USD
      source: assumption
    early_condom_use:
      points: {1985: 0.08}
      unit: proportion
      source: assumption, around Ngugi 1988 (7 to 10% used any condom before promotion)
    early_oral_prep_use:
      points: {2017: 0}
      unit: proportion
      source: assumption
    uncounted_fsw:
      points: {1980: 0.005}
      unit: proportion
      source: assumption; 1% of women
    future_entrants:
      points: {2040: 1}
      unit: ratio
      source: assumption; the number turning 15 stays at its last count
  funding:
    early_spending: *id009
scenarios:
  combined:
    circumcision_stop:
      label: The circumcision programme stops
      start_year: 2027
      ramp_years: 1
      set: {circumcision_scale: 0}
    circumcision_double:
      label: The circumcision programme doubles its pace
      start_year: 2027
      ramp_years: 2
      set: {circumcision_scale: 2}
    circumcision_truckers:
      label: A circumcision campaign for truckers
      start_year: 2027
      ramp_years: 2
      set: {trucker_circumcision_rate: 0.5}
    donor_cut_25:
      label: Donors cut 25%
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 0.25}
    donor_cut_25_low_loss:
      label: Donors cut 25%, low loss of treatment
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 0.25, treatment_loss_rate: 0}
    donor_cut_25_high_loss:
      label: Donors cut 25%, high loss of treatment
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 0.25, treatment_loss_rate: 0.3}
    donor_cut_50:
      label: Donors cut 50%
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 0.5}
    donor_cut_50_low_loss:
      label: Donors cut 50%, low loss of treatment
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 0.5, treatment_loss_rate: 0}
    donor_cut_50_high_loss:
      label: Donors cut 50%, high loss of treatment
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 0.5, treatment_loss_rate: 0.3}
    donor_cut_100:
      label: Donors cut 100%
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 1}
    donor_cut_100_low_loss:
      label: Donors cut 100%, low loss of treatment
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 1, treatment_loss_rate: 0}
    donor_cut_100_high_loss:
      label: Donors cut 100%, high loss of treatment
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 1, treatment_loss_rate: 0.3}
    funding_rise_25:
      label: Spending rises 25%
      start_year: 2027
      ramp_years: 3
      set: {spending_scale: 1.25}
    funding_fsw_treatment:
      label: Sex workers start treatment twice as fast
      start_year: 2027
      ramp_years: 2
      set: {fsw_treatment_scale: 2}
    funding_trucker_treatment:
      label: Truckers start treatment twice as fast
      start_year: 2027
      ramp_years: 2
      set: {trucker_treatment_scale: 2}
    clearance_1_hour:
      label: Clearance takes 1 hour
      start_year: 2027
      ramp_years: 1
      set: {clearance_days: 0.0417}
    clearance_1_day:
      label: Clearance takes 1 day
      start_year: 2027
      ramp_years: 1
      set: {clearance_days: 1}
    clearance_4_days:
      label: Clearance takes 4 days
      start_year: 2027
      ramp_years: 1
      set: {clearance_days: 4}
    clearance_7_days:
      label: Clearance takes 7 days
      start_year: 2027
      ramp_years: 1
      set: {clearance_days: 7}
    clearance_14_days:
      label: Clearance takes 14 days
      start_year: 2027
      ramp_years: 1
      set: {clearance_days: 14}
    oral_50:
      label: 50% of sex workers use oral PrEP
      start_year: 2027
      ramp_years: 3
      set: {oral_coverage: 0.5}
    ring_25:
      label: 25% of sex workers use the ring
      start_year: 2027
      ramp_years: 3
      set: {ring_coverage: 0.25}
    ring_50:
      label: 50% of sex workers use the ring
      start_year: 2027
      ramp_years: 3
      set: {ring_coverage: 0.5}
    cabotegravir_25:
      label: 25% of sex workers use cabotegravir
      start_year: 2027
      ramp_years: 3
      set: {cabotegravir_coverage: 0.25}
    cabotegravir_50:
      label: 50% of sex workers use cabotegravir
      start_year: 2027
      ramp_years: 3
      set: {cabotegravir_coverage: 0.5}
    lenacapavir_25:
      label: 25% of sex workers use lenacapavir
      start_year: 2027
      ramp_years: 3
      set: {lenacapavir_coverage: 0.25}
    lenacapavir_50:
      label: 50% of sex workers use lenacapavir
      start_year: 2027
      ramp_years: 3
      set: {lenacapavir_coverage: 0.5}
    prep_mix:
      label: 50% of sex workers use a mix of the three
      start_year: 2027
      ramp_years: 3
      set: {lenacapavir_coverage: 0.3, cabotegravir_coverage: 0.1, ring_coverage: 0.1}
    prep_mix_low_adherence:
      label: The mix, with low adherence
      start_year: 2027
      ramp_years: 3
      set: {lenacapavir_coverage: 0.3, cabotegravir_coverage: 0.1, ring_coverage: 0.1, injection_adherence: 0.6, ring_adherence: 0.2}
    prep_mix_high_adherence:
      label: The mix, with high adherence
      start_year: 2027
      ramp_years: 3
      set: {lenacapavir_coverage: 0.3, cabotegravir_coverage: 0.1, ring_coverage: 0.1, injection_adherence: 0.98, ring_adherence: 0.8}
    package:
      label: All four levers together
      start_year: 2027
      ramp_years: 3
      set: {circumcision_scale: 2, trucker_circumcision_rate: 0.5, fsw_treatment_scale: 2, trucker_treatment_scale: 2, clearance_days: 0.0417, lenacapavir_coverage: 0.5}
  circumcision:
    phi_stop:
      label: Adult circumcision stops
      start_year: 2027
      ramp_years: 1
      set: {phi: 0}
    phi_half:
      label: Half the paper's rate
      start_year: 2027
      ramp_years: 1
      set: {phi: 0.42}
    phi_double:
      label: Twice the paper's rate
      start_year: 2027
      ramp_years: 1
      set: {phi: 1.68}
  funding:
    kappas_zero:
      label: All funding ends
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0, kappa_1: 0, kappa_2: 0, kappa_3: 0}
    kappas_max:
      label: All at the paper's maximum
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.14, kappa_1: 0.6, kappa_2: 0.6, kappa_3: 0.6}
    funding_rise_25:
      label: Spending rises 25%
      start_year: 2027
      ramp_years: 1
      set: {spending_scale: 1.25}
    kappa_max:
      label: Most for circumcision
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.14}
    kappa_1_2_max:
      label: Most for truckers' treatment
      start_year: 2027
      ramp_years: 1
      set: {kappa_1: 0.6, kappa_2: 0.6}
    kappa_3_max:
      label: Most for sex workers' treatment
      start_year: 2027
      ramp_years: 1
      set: {kappa_3: 0.6}
  border:
    tau_4:
      label: Clearance takes 4 days, as in the baseline
      start_year: 2027
      ramp_years: 1
      set: {tau: 4}
    tau_7:
      label: Clearance takes 7 days
      start_year: 2027
      ramp_years: 1
      set: {tau: 7}
    tau_10:
      label: Clearance takes 10 days
      start_year: 2027
      ramp_years: 1
      set: {tau: 10}
    tau_14:
      label: Clearance takes 14 days
      start_year: 2027
      ramp_years: 1
      set: {tau: 14}
  prep:
    use_10:
      label: 10% use of both
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.1, kappa_1: 0.1}
    use_30:
      label: 30% use of both
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.3, kappa_1: 0.3}
    use_50:
      label: 50% use of both
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.5, kappa_1: 0.5}
    use_70:
      label: 70% use of both
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.7, kappa_1: 0.7}
    use_90:
      label: 90% use of both
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.9, kappa_1: 0.9}
    injection_50:
      label: 50% use of injectable PrEP
      start_year: 2027
      ramp_years: 1
      set: {kappa: 0.5}
    ring_50:
      label: 50% use of the ring
      start_year: 2027
      ramp_years: 1
      set: {kappa_1: 0.5}
papers:
  circumcision:
    initial: &id010 {S_u: 100, S_c: 300, S_f: 20, I_u: 10, I_c: 10, I_f: 5}
    years: 20
    source: ours, chosen to put the peaks of I_c and I_f where the paper's text does
    sweeps:
      beta_fc:
        label: transmission to circumcised men
        values:
          beta_fc: [0.0051, 0.0064, 0.0077, 0.009]
        source: ours, from the default upwards
        figures:
          2:
            state: A
            claims:
            - {effect: raises}
          3:
            state: I_c
            claims:
            - {effect: raises}
            - {effect: peaks, from_year: 1, to_year: 4}
          4:
            state: S_c
            claims:
            - {effect: lowers}
          5:
            state: T
            claims:
            - {effect: raises, to_year: 8}
            - {effect: peaks}
      beta_fu:
        label: transmission to uncircumcised men
        values:
          beta_fu: [0.0128, 0.016, 0.0192, 0.0224]
        source: ours, from the default upwards
        figures:
          6:
            state: I_u
            claims:
            - {effect: raises}
      beta_m:
        label: transmission to sex workers
        values:
          beta_m: [0.049, 0.061, 0.074, 0.086]
        source: ours, from the default upwards
        figures:
          7:
            state: S_f
            claims:
            - {effect: lowers}
          8:
            state: I_f
            claims:
            - {effect: raises}
            - {effect: peaks, from_year: 1, to_year: 3}
      phi:
        label: circumcision
        values:
          phi: [0.21, 0.42, 0.63, 0.84]
        source: ours, up to the default
        figures:
          9:
            state: T
            claims:
            - {effect: raises}
          10:
            state: S_u
            claims:
            - {effect: lowers}
          11:
            state: S_c
            claims:
            - {effect: raises}
          12:
            state: I_u
            claims:
            - {effect: lowers}
          13:
            state: I_c
            claims:
            - {effect: raises}
  funding:
    initial: *id010
    years: 20
    source: ours, the same as for the circumcision paper
    sweeps:
      kappa:
        label: funding for circumcision
        values:
          kappa: &id013 [0, 0.05, 0.1, 0.14]
        source: the ends are the paper's; the steps are ours
        figures:
          2:
            state: I_c
            claims:
            - {effect: raises}
          3:
            state: I_u
            claims:
            - {effect: lowers}
          4:
            state: S_u
            claims:
            - {effect: lowers}
      kappa_1:
        label: funding for uncircumcised men's treatment
        values:
          kappa_1: &id011 [0, 0.2, 0.4, 0.6]
        source: the ends are the paper's; the steps are ours
        figures:
          5:
            state: I_u
            claims:
            - {effect: lowers}
          6:
            state: S_u
            claims:
            - {effect: raises}
      kappa_2:
        label: funding for circumcised men's treatment
        values:
          kappa_2: *id011
        source: the ends are the paper's; the steps are ours
        figures:
          7:
            state: A
            claims: &id012
            - {effect: raises}
            - {effect: lowers, note: in the discussion}
          8:
            state: T
            claims:
            - {effect: raises}
          9:
            state: I_c
            claims:
            - {effect: lowers}
          10:
            state: S_c
            claims:
            - {effect: raises}
      kappa_3:
        label: funding for sex workers' treatment
        values:
          kappa_3: *id011
        source: the ends are the paper's; the steps are ours
        figures:
          11:
            state: A
            claims: *id012
          12:
            state: T
            claims:
            - {effect: raises}
          13:
            state: I_f
            claims:
            - {effect: lowers}
          14:
            state: S_f
            claims:
            - {effect: raises}
      kappa, kappa_1 to 3:
        label: overall funding
        values:
          kappa: *id013
          kappa_1: *id011
          kappa_2: *id011
          kappa_3: *id011
        source: ours; the four sweeps above, together
        figures:
          15:
            state: S_u
            claims:
            - {effect: lowers}
          16:
            state: S_c
            claims:
            - {effect: raises}
          17:
            state: S_f
            claims:
            - {effect: raises}
          18:
            state: I_u
            claims:
            - {effect: lowers}
          19:
            state: I_c
            claims:
            - {effect: raises}
          20:
            state: I_f
            claims:
            - {effect: raises}
          21:
            state: T
            claims:
            - {effect: lowers}
            - {effect: raises, note: in the discussion}
          22:
            state: A
            claims: *id012
  border:
    initial: {S_m: 0.35, S_f: 4.7, I_m: 0.04, I_f: 0.5}
    years: 20
    source: ours; the disease-free equilibrium, with a tenth of each sex infected
    sweeps:
      beta_fm:
        label: transmission to men
        values:
          beta_fm: [0.119, 0.238, 0.357, 0.476]
        source: ours, from the default upwards; the paper's lambda_fm is proportional to it
        figures:
          2:
            state: S_m
            claims:
            - {effect: raises}
          3:
            state: I_m
            claims:
            - {effect: raises}
          4:
            state: A
            claims:
            - {effect: raises}
            - {effect: peaks}
      tau:
        label: clearance time
        values:
          tau: [4, 7, 10, 14]
        source: the ends are the paper's; the steps are ours
        figures:
          5:
            state: S_m
            claims:
            - {effect: raises}
          6:
            state: S_f
            claims:
            - {effect: lowers}
          7:
            state: I_m
            claims:
            - {effect: raises}
          8:
            state: I_f
            claims:
            - {effect: raises}
          9:
            state: A
            claims:
            - {effect: raises}
            - {effect: peaks}
  prep:
    years: 20
    source: the initial values are the paper's; the years are ours
    sweeps:
      kappa, kappa_1:
        label: use of PrEP and the ring
        values:
          kappa: &id014 [0.1, 0.3, 0.5, 0.7, 0.9]
          kappa_1: *id014
        source: the ends are the paper's; the steps are ours
        figures:
          2:
            state: E_1
            claims:
            - {effect: raises}
          3:
            state: E_2
            claims:
            - {effect: raises}
          4:
            state: I
            claims:
            - {effect: lowers}
          5:
            state: A
            claims:
            - {effect: lowers}
comparisons:
  circumcision_stop:
    label: Adult circumcision stops
    population: truckers
    answers:
      combined: {scenario: circumcision_stop}
      circumcision: {scenario: phi_stop}
  circumcision_double:
    label: Adult circumcision doubles its pace
    population: truckers
    answers:
      combined: {scenario: circumcision_double}
      circumcision: {scenario: phi_double}
  funding_rise:
    label: Spending rises 25%
    population: fsw
    answers:
      combined: {scenario: funding_rise_25}
      funding: {scenario: funding_rise_25}
  clearance:
    label: Clearance takes 14 days, not 4
    population: truckers
    answers:
      combined: {scenario: clearance_14_days, against: clearance_4_days}
      border: {scenario: tau_14}
  injection:
    label: 50% use injectable PrEP
    population: fsw
    answers:
      combined: {scenario: cabotegravir_50}
      prep: {scenario: injection_50}
  ring:
    label: 50% use the ring
    population: fsw
    answers:
      combined: {scenario: ring_50}
      prep: {scenario: ring_50}
cross_checks:
  combined:
    highway_infections:
      label: Infections a year from paid sex on the highway
      indicator: paid_sex_infections
      populations: [corridor_fsw_and_clients]
      years: [2005, 2005]
      scale: 1.43
      observations: {indicator: new_infections, population: corridor_fsw_and_clients}
      why_they_can_differ: The model's figure is scaled up to their 8,000 women in two countries. Theirs is itself a static model's, with its own risk per act. Here that risk is fitted, and has to match the incidence measured among sex workers by 2005.
    sex_work_share:
      label: Percentage of new infections in sex workers and clients
      indicator: new_infections
      populations: [fsw, clients, truckers]
      years: [2008, 2008]
      percent_of: adults
      literature: {indicator: share_of_new_infections, year: 2008}
      why_they_can_differ: The outside figure comes from a one-year static model with its own group sizes. Both count who acquires HIV, not who passes it on. Truckers count as clients here.
    circumcision_impact:
      label: Infections averted by the circumcision programme
      indicator: new_infections
      populations: [adults]
      years: [2008, 2015]
      averted_by: {circumcision_scale: 0}
      literature: {indicator: infections_averted_by_vmmc, year: 2008-2015}
      why_they_can_differ: The outside figure is the range of three other models. The programme works where HIV is commonest; this model has no regions, and carries that as one risk ratio set by its prior. If it comes out lower, the circumcision scenarios are probably too cautious.
    circumcisions:
      label: Circumcisions done
      indicator: circumcisions
      populations: [men]
      years: [2010, 2018]
      observations: {indicator: circumcisions, population: men}
      why_they_can_differ: The programme counts boys under 15, whom the model leaves out. The model counts all adult circumcisions, and its pace is fitted to what men report in surveys.
    on_treatment:
      label: Adults on treatment
      indicator: on_art
      populations: [adults]
      observations: {indicator: on_art, population: adults, age: 15+}
      why_they_can_differ: Coverage and the number living with HIV are both fitted, so this is a test of consistency and not independent evidence.
    adults:
      label: Adults aged 15-49
      indicator: population_size
      populations: [adults]
      observations: {indicator: population_size, population: adults, age: 15-49}
      why_they_can_differ: The model starts from the 1980 count and adds each year's 15-year-olds. Its rates of ageing and other deaths are fixed, and it has no migration, so the interval is too narrow to cover even a small drift.
costs:
  model: combined
  discount_rate: {value: 0.03, source: assumption; the usual rate in health economics}
  threshold_usd_per_daly: {value: 500, source: 'Wu 2024, Lancet HIV 11:e765; a modelling convention, not an official Kenyan threshold'}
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
      source: assumption; testing and tracing, for each person who starts or restarts treatment today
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
    cabotegravir_delivery: &id015
      range: [50, 210]
      distribution: lognormal
      unit: USD per person-year
      price_year: 2024
      source: assumption, around a drop-in centre's whole package in Manguro 2024 (106)
    lenacapavir_delivery: *id015
    ring_delivery: *id015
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
    other_death_rate: {value: 0.01, unit: per year, source: assumption; deaths from other causes among those whose HIV death is averted}
allocation:
  objective: infections
  budgets_usd_per_year: [-10000000, 2000000, 5000000, 10000000, 25000000, 50000000]
  ramp_years: 3
  draws: 128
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
  headlines: {circumcision: circumcision_stop, funding: donor_cut_50, clearance: clearance_4_days, prep: lenacapavir_50}
  goal: {from_year: 2010, to_year: 2030, fall: 0.9}
