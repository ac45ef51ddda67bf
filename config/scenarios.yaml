# Each scenario is compared with `baseline`, which is always run and holds every lever where it is.
# From 1 January of `start_year`, the controls under `set` move to their values over `ramp_years`.
# A control can have a path instead: each value holds from its date until the next.
# `from_year` is the first year of the forecast, so such a scenario moves on with the data.
# Every figure here is a "what if", not a prediction. docs/scenarios.md lists the controls.
scenarios:
  combined:
    # Circumcision
    circumcision_stop:
      label: The circumcision programme stops
      start_year: from_year
      ramp_years: 1
      set: {circumcision_scale: 0}
    circumcision_double:
      label: The circumcision programme doubles its pace
      start_year: from_year
      ramp_years: 2
      set: {circumcision_scale: 2}
    circumcision_truckers:
      label: A campaign offers circumcision to truckers
      start_year: from_year
      ramp_years: 2
      set: {trucker_circumcision_rate: 0.5}
    circumcision_young:
      label: The programme doubles its pace at ages 15-24
      start_year: from_year
      ramp_years: 2
      set: {young_circumcision_scale: 2}
    circumcision_campaign:
      label: A campaign triples the pace for three years
      set:
        circumcision_scale: {from_year: 3, from_year + 3: baseline}

    # Funding. Without `treatment_loss_rate`, a cut draws it from its prior.
    #
    # What has been agreed, from data/funding_2026_on.csv. It is in dollars, so that a later report of
    # spending does not count the same fall again. It needs these assumptions:
    # - The US plan is for all health. HIV keeps its share, and the plan's 2026 is the USD 219.6 million
    #   that was disbursed for HIV in 2025.
    # - A US fiscal year is taken as the calendar year. After 2030 the sum stays at that year's.
    # - The Global Fund's next allocation is 17.5% below its last, but today's grant has already lost
    #   13.2%. So its HIV money falls 5% from USD 93 million when that grant ends, and then stays level.
    # - Other donors and the government spend as now. Kenya's pledge is for all health, and is not counted.
    agreed_funding:
      label: Donors pay what has been agreed
      set:
        us_usd: {2027: 205800000, 2028: 180900000, 2029: 172900000, 2030: 85600000}
        global_fund_usd: {2027.5: 88500000}
    # Treatment's own worth: all that this saves is the cost of the treatment that is lost.
    treatment_withheld_10:
      label: Drugs are not bought for a tenth of those on treatment
      start_year: from_year
      ramp_years: 1
      set: {treatment_withheld: 0.1}
    donor_cut_25:
      label: Donors cut 25%
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 0.25}
    donor_cut_25_low_loss:
      label: Donors cut 25% and treatment is lost slowly
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 0.25, treatment_loss_rate: 0.3}
    donor_cut_25_high_loss:
      label: Donors cut 25% and treatment is lost fast
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 0.25, treatment_loss_rate: 2}
    donor_cut_50:
      label: Donors cut 50%
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 0.5}
    donor_cut_50_low_loss:
      label: Donors cut 50% and treatment is lost slowly
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 0.5, treatment_loss_rate: 0.3}
    donor_cut_50_high_loss:
      label: Donors cut 50% and treatment is lost fast
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 0.5, treatment_loss_rate: 2}
    donor_cut_100:
      label: Donors cut 100%
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 1}
    donor_cut_100_low_loss:
      label: Donors cut 100% and treatment is lost slowly
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 1, treatment_loss_rate: 0.3}
    donor_cut_100_high_loss:
      label: Donors cut 100% and treatment is lost fast
      start_year: from_year
      ramp_years: 1
      set: {donor_cut: 1, treatment_loss_rate: 2}
    us_pause_90_days:
      label: US funding pauses for 90 days
      set:
        us_scale: {from_year: 0, from_year + 0.25: baseline}
    us_exit:
      label: US funding ends
      start_year: from_year
      ramp_years: 0
      set: {us_scale: 0}
    donor_cut_50_replaced:
      label: Donors cut 50% and Kenya replaces it over five years
      set:
        donor_cut: {from_year: 0.5}
        government_replaces:
          {from_year + 1: 0.2, from_year + 2: 0.4, from_year + 3: 0.6, from_year + 4: 0.8, from_year + 5: 1}
    # The Kenya-US framework in data/funding.csv is for all health, and known from the press. Two
    # assumptions: the USD 141 million that the US hands over by 2031 is all HIV's, in even steps;
    # and HIV gets a quarter of Kenya's pledge of KES 20, 35 and then 50 billion, at KES 129.
    pledged_transition:
      label: The US hands costs over and HIV gets a quarter of Kenya's pledge
      set:
        us_scale: {2027: 0.87, 2028: 0.74, 2029: 0.61, 2030: 0.49, 2031: 0.36}
        government_takeover_usd: {2027: 39000000, 2028: 68000000, 2029: 97000000}
    funding_rise_25:
      label: Spending rises 25%
      start_year: from_year
      ramp_years: 3
      set: {spending_scale: 1.25}
    funding_fsw_treatment:
      label: Sex workers start treatment twice as fast
      start_year: from_year
      ramp_years: 2
      set: {fsw_treatment_scale: 2}
    funding_trucker_treatment:
      label: Truckers start treatment twice as fast
      start_year: from_year
      ramp_years: 2
      set: {trucker_treatment_scale: 2}
    funding_pregnancy:
      label: Testing and treatment in pregnancy double
      start_year: from_year
      ramp_years: 2
      set: {pmtct_scale: 2}

    # Testing, and staying on treatment
    testing_up_50:
      label: People are diagnosed 50% faster
      start_year: from_year
      ramp_years: 2
      set: {testing_scale: 1.5}
    testing_halved:
      label: Testing halves
      start_year: from_year
      ramp_years: 1
      set: {testing_scale: 0.5}
    retention_double:
      label: Support to stay on treatment doubles
      start_year: from_year
      ramp_years: 2
      set: {retention_scale: 2}
    retention_halved:
      label: Support to stay on treatment halves
      start_year: from_year
      ramp_years: 1
      set: {retention_scale: 0.5}
    suppression_double:
      label: Help to suppress the virus doubles
      start_year: from_year
      ramp_years: 2
      set: {suppression_scale: 2}
    suppression_halved:
      label: Help to suppress the virus halves
      start_year: from_year
      ramp_years: 1
      set: {suppression_scale: 0.5}

    # Border clearance time
    clearance_1_hour:
      label: Clearance takes 1 hour
      start_year: from_year
      ramp_years: 1
      set: {clearance_days: 0.0417}
    clearance_1_day:
      label: Clearance takes 1 day
      start_year: from_year
      ramp_years: 1
      set: {clearance_days: 1}
    clearance_4_days:
      label: Clearance takes 4 days
      start_year: from_year
      ramp_years: 1
      set: {clearance_days: 4}
    clearance_7_days:
      label: Clearance takes 7 days
      start_year: from_year
      ramp_years: 1
      set: {clearance_days: 7}
    clearance_14_days:
      label: Clearance takes 14 days
      start_year: from_year
      ramp_years: 1
      set: {clearance_days: 14}

    # PrEP and the ring, as shares of those without HIV. Today's oral PrEP goes on.
    oral_50:
      label: 50% of sex workers use oral PrEP
      start_year: from_year
      ramp_years: 3
      set: {oral_coverage: 0.5}
    ring_25:
      label: 25% of sex workers use the ring
      start_year: from_year
      ramp_years: 3
      set: {ring_coverage: 0.25}
    ring_50:
      label: 50% of sex workers use the ring
      start_year: from_year
      ramp_years: 3
      set: {ring_coverage: 0.5}
    cabotegravir_25:
      label: 25% of sex workers use cabotegravir
      start_year: from_year
      ramp_years: 3
      set: {cabotegravir_coverage: 0.25}
    cabotegravir_50:
      label: 50% of sex workers use cabotegravir
      start_year: from_year
      ramp_years: 3
      set: {cabotegravir_coverage: 0.5}
    lenacapavir_25:
      label: 25% of sex workers use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {lenacapavir_coverage: 0.25}
    lenacapavir_50:
      label: 50% of sex workers use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {lenacapavir_coverage: 0.5}
    lenacapavir_aimed:
      label: The 10% of sex workers most at risk use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {lenacapavir_coverage: 0.1, prep_targeting: 1}
    young_women_lenacapavir:
      label: 5% of women aged 15-24 use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {young_women_lenacapavir_coverage: 0.05}
    young_women_aimed:
      label: The 2% of women aged 15-24 most at risk use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {young_women_lenacapavir_coverage: 0.02, prep_targeting: 1}
    mothers_lenacapavir:
      label: The 2% of pregnant and breastfeeding women most at risk use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {pregnant_women_lenacapavir_coverage: 0.02, prep_targeting: 1}
    prep_mix:
      label: 50% of sex workers use a mix of the three
      start_year: from_year
      ramp_years: 3
      set: {lenacapavir_coverage: 0.3, cabotegravir_coverage: 0.1, ring_coverage: 0.1}
    prep_mix_low_adherence:
      label: The mix is used with low adherence
      start_year: from_year
      ramp_years: 3
      set:
        lenacapavir_coverage: 0.3
        cabotegravir_coverage: 0.1
        ring_coverage: 0.1
        injection_adherence: 0.6
        ring_adherence: 0.2
    prep_mix_high_adherence:
      label: The mix is used with high adherence
      start_year: from_year
      ramp_years: 3
      set:
        lenacapavir_coverage: 0.3
        cabotegravir_coverage: 0.1
        ring_coverage: 0.1
        injection_adherence: 0.98
        ring_adherence: 0.8

    # At the truck stops
    corridor_fsw_treatment:
      label: Sex workers start treatment twice as fast in the corridor's counties
      start_year: from_year
      ramp_years: 2
      set: {fsw_treatment_scale: 2}
      counties: [corridor]
    corridor_lenacapavir:
      label: 25% of the corridor's sex workers use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {corridor_fsw_lenacapavir_coverage: 0.25}
    trucker_lenacapavir:
      label: 25% of truckers use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {truckers_lenacapavir_coverage: 0.25}

    # These two groups appear in national results only.
    msm_testing:
      label: Men who have sex with men are diagnosed twice as fast
      start_year: from_year
      ramp_years: 2
      set: {msm_testing_scale: 2}
    msm_treatment:
      label: Peer support doubles for men who have sex with men
      start_year: from_year
      ramp_years: 2
      set: {msm_treatment_scale: 2}
    msm_lenacapavir:
      label: 25% of men who have sex with men use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {msm_lenacapavir_coverage: 0.25}
    msm_lenacapavir_aimed:
      label: The 10% of men who have sex with men most at risk use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {msm_lenacapavir_coverage: 0.1, prep_targeting: 1}
    pwid_testing:
      label: People who inject drugs are diagnosed twice as fast
      start_year: from_year
      ramp_years: 2
      set: {pwid_testing_scale: 2}
    pwid_treatment:
      label: Peer support doubles for people who inject drugs
      start_year: from_year
      ramp_years: 2
      set: {pwid_treatment_scale: 2}
    pwid_lenacapavir:
      label: 25% of people who inject drugs use lenacapavir
      start_year: from_year
      ramp_years: 3
      set: {pwid_lenacapavir_coverage: 0.25}
    harm_reduction_double:
      label: Harm reduction doubles its effort
      start_year: from_year
      ramp_years: 2
      set: {harm_reduction_scale: 2}
    harm_reduction_stop:
      label: Harm reduction stops
      start_year: from_year
      ramp_years: 1
      set: {harm_reduction_scale: 0}

    # Limited to some counties. config/counties.yaml names the groups.
    circumcision_lake:
      label: Circumcision doubles its pace in the lake counties
      start_year: from_year
      ramp_years: 2
      set: {circumcision_scale: 2}
      counties: [lake]
    lenacapavir_highest:
      label: 50% of sex workers use lenacapavir where incidence is highest
      start_year: from_year
      ramp_years: 3
      set: {lenacapavir_coverage: 0.5}
      counties: [highest_incidence]

    # All four levers
    package:
      label: Circumcision, treatment, clearance and PrEP all improve
      start_year: from_year
      ramp_years: 3
      set:
        circumcision_scale: 2
        trucker_circumcision_rate: 0.5
        fsw_treatment_scale: 2
        trucker_treatment_scale: 2
        clearance_days: 0.0417
        lenacapavir_coverage: 0.5

  # The published models, each with its own lever.
  circumcision:
    phi_stop:
      label: Adult circumcision stops
      start_year: from_year
      ramp_years: 1
      set: {phi: 0}
    phi_half:
      label: Half the paper's rate
      start_year: from_year
      ramp_years: 1
      set: {phi: 0.42}
    phi_double:
      label: Twice the paper's rate
      start_year: from_year
      ramp_years: 1
      set: {phi: 1.68}
  funding:
    kappas_zero:
      label: All funding ends
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0, kappa_1: 0, kappa_2: 0, kappa_3: 0}
    kappas_max:
      label: All at the paper's maximum
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.14, kappa_1: 0.6, kappa_2: 0.6, kappa_3: 0.6}
    funding_rise_25:
      label: Spending rises 25%
      start_year: from_year
      ramp_years: 1
      set: {spending_scale: 1.25}
    kappa_max:
      label: Most for circumcision
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.14}
    kappa_1_2_max:
      label: Most for truckers' treatment
      start_year: from_year
      ramp_years: 1
      set: {kappa_1: 0.6, kappa_2: 0.6}
    kappa_3_max:
      label: Most for sex workers' treatment
      start_year: from_year
      ramp_years: 1
      set: {kappa_3: 0.6}
  border:
    tau_4:
      label: Clearance takes 4 days, as in the baseline
      start_year: from_year
      ramp_years: 1
      set: {tau: 4}
    tau_7:
      label: Clearance takes 7 days
      start_year: from_year
      ramp_years: 1
      set: {tau: 7}
    tau_10:
      label: Clearance takes 10 days
      start_year: from_year
      ramp_years: 1
      set: {tau: 10}
    tau_14:
      label: Clearance takes 14 days
      start_year: from_year
      ramp_years: 1
      set: {tau: 14}
  prep:
    use_10:
      label: 10% use of both
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.1, kappa_1: 0.1}
    use_30:
      label: 30% use of both
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.3, kappa_1: 0.3}
    use_50:
      label: 50% use of both
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.5, kappa_1: 0.5}
    use_70:
      label: 70% use of both
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.7, kappa_1: 0.7}
    use_90:
      label: 90% use of both
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.9, kappa_1: 0.9}
    injection_50:
      label: 50% use of injectable PrEP
      start_year: from_year
      ramp_years: 1
      set: {kappa: 0.5}
    ring_50:
      label: 50% use of the ring
      start_year: from_year
      ramp_years: 1
      set: {kappa_1: 0.5}
