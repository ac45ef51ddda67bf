# The papers' numerical experiments, with what each paper says of each figure. A claim's `effect`
# is that of raising the swept parameter; `peaks` says that the curves rise and then fall.
# Whatever a paper leaves out is marked "ours", and the verdicts depend on those choices.
papers:
  circumcision:
    initial: &truckers_and_sex_workers {S_u: 100, S_c: 300, S_f: 20, I_u: 10, I_c: 10, I_f: 5}
    years: 20
    source: ours, chosen to put the peaks of I_c and I_f where the paper's text does
    sweeps:
      beta_fc:
        label: transmission to circumcised men
        values: {beta_fc: [0.0051, 0.0064, 0.0077, 0.009]}
        source: ours, from the default upwards
        figures:
          2: {state: A, claims: [{effect: raises}]}
          3: {state: I_c, claims: [{effect: raises}, {effect: peaks, from_year: 1, to_year: 4}]}
          4: {state: S_c, claims: [{effect: lowers}]}
          5: {state: T, claims: [{effect: raises, to_year: 8}, {effect: peaks}]}
      beta_fu:
        label: transmission to uncircumcised men
        values: {beta_fu: [0.0128, 0.016, 0.0192, 0.0224]}
        source: ours, from the default upwards
        figures:
          6: {state: I_u, claims: [{effect: raises}]}
      beta_m:
        label: transmission to sex workers
        values: {beta_m: [0.049, 0.061, 0.074, 0.086]}
        source: ours, from the default upwards
        figures:
          7: {state: S_f, claims: [{effect: lowers}]}
          8: {state: I_f, claims: [{effect: raises}, {effect: peaks, from_year: 1, to_year: 3}]}
      phi:
        label: circumcision
        values: {phi: [0.21, 0.42, 0.63, 0.84]}
        source: ours, up to the default
        figures:
          9: {state: T, claims: [{effect: raises}]}
          10: {state: S_u, claims: [{effect: lowers}]}
          11: {state: S_c, claims: [{effect: raises}]}
          12: {state: I_u, claims: [{effect: lowers}]}
          13: {state: I_c, claims: [{effect: raises}]}

  funding:
    initial: *truckers_and_sex_workers
    years: 20
    source: ours, the same as for the circumcision paper
    sweeps:
      kappa:
        label: funding for circumcision
        values: {kappa: &to_014 [0, 0.05, 0.1, 0.14]}
        source: the ends are the paper's; the steps are ours
        figures:
          2: {state: I_c, claims: [{effect: raises}]}
          3: {state: I_u, claims: [{effect: lowers}]}
          4: {state: S_u, claims: [{effect: lowers}]}
      kappa_1:
        label: funding for uncircumcised men's treatment
        values: {kappa_1: &to_06 [0, 0.2, 0.4, 0.6]}
        source: the ends are the paper's; the steps are ours
        figures:
          5: {state: I_u, claims: [{effect: lowers}]}
          6: {state: S_u, claims: [{effect: raises}]}
      kappa_2:
        label: funding for circumcised men's treatment
        values: {kappa_2: *to_06}
        source: the ends are the paper's; the steps are ours
        figures:
          7: {state: A, claims: &aids_both_ways [{effect: raises}, {effect: lowers, note: in the discussion}]}
          8: {state: T, claims: [{effect: raises}]}
          9: {state: I_c, claims: [{effect: lowers}]}
          10: {state: S_c, claims: [{effect: raises}]}
      kappa_3:
        label: funding for sex workers' treatment
        values: {kappa_3: *to_06}
        source: the ends are the paper's; the steps are ours
        figures:
          11: {state: A, claims: *aids_both_ways}
          12: {state: T, claims: [{effect: raises}]}
          13: {state: I_f, claims: [{effect: lowers}]}
          14: {state: S_f, claims: [{effect: raises}]}
      kappa, kappa_1 to 3:
        label: overall funding
        values: {kappa: *to_014, kappa_1: *to_06, kappa_2: *to_06, kappa_3: *to_06}
        source: ours; the four sweeps above, together
        figures:
          15: {state: S_u, claims: [{effect: lowers}]}
          16: {state: S_c, claims: [{effect: raises}]}
          # Its caption names I_f, which is figure 20; the text describes S_f.
          17: {state: S_f, claims: [{effect: raises}]}
          18: {state: I_u, claims: [{effect: lowers}]}
          19: {state: I_c, claims: [{effect: raises}]}
          20: {state: I_f, claims: [{effect: raises}]}
          21: {state: T, claims: [{effect: lowers}, {effect: raises, note: in the discussion}]}
          22: {state: A, claims: *aids_both_ways}

  border:
    initial: {S_m: 0.35, S_f: 4.7, I_m: 0.04, I_f: 0.5}
    years: 20
    source: ours; the disease-free equilibrium, with a tenth of each sex infected
    sweeps:
      beta_fm:
        label: transmission to men
        values: {beta_fm: [0.119, 0.238, 0.357, 0.476]}
        source: ours, from the default upwards; the paper's lambda_fm is proportional to it
        figures:
          2: {state: S_m, claims: [{effect: raises}]}
          3: {state: I_m, claims: [{effect: raises}]}
          4: {state: A, claims: [{effect: raises}, {effect: peaks}]}
      tau:
        label: clearance time
        values: {tau: [4, 7, 10, 14]}
        source: the ends are the paper's; the steps are ours
        figures:
          5: {state: S_m, claims: [{effect: raises}]}
          6: {state: S_f, claims: [{effect: lowers}]}
          7: {state: I_m, claims: [{effect: raises}]}
          8: {state: I_f, claims: [{effect: raises}]}
          9: {state: A, claims: [{effect: raises}, {effect: peaks}]}

  prep:
    years: 20
    source: the initial values are the paper's; the years are ours
    sweeps:
      kappa, kappa_1:
        label: use of PrEP and the ring
        values: {kappa: &use [0.1, 0.3, 0.5, 0.7, 0.9], kappa_1: *use}
        source: the ends are the paper's; the steps are ours
        figures:
          2: {state: E_1, claims: [{effect: raises}]}
          3: {state: E_2, claims: [{effect: raises}]}
          4: {state: I, claims: [{effect: lowers}]}
          5: {state: A, claims: [{effect: lowers}]}

# The same question, as each model's nearest scenario. `against` is the baseline unless given.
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
