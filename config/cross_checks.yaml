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
      quoted_as: circumcision's impact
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
      years: [2008, 2024]
      observations: &counted
        {indicator: circumcisions, population: men, age: all, source: UNAIDS Global AIDS Monitoring}
      why_they_can_differ: &boys >-
        The programme counts boys under 15, whom the model leaves out. The model counts all adult
        circumcisions, and its pace is fitted to what men report in surveys.
    recent_circumcisions:
      quoted_as: circumcisions
      label: Circumcisions done in recent years
      indicator: circumcisions
      populations: [men]
      years: [2020, 2024]
      observations: *counted
      why_they_can_differ: *boys
    prep_users:
      label: People using PrEP
      indicator: oral_users
      populations: [fsw]
      observations: {indicator: prep_users, population: all_ages}
      why_they_can_differ: >-
        The count is of everyone who used it at any time in the year, in any group. The model has
        only sex workers on PrEP today, and counts those who use it at one moment.
    sex_worker_incidence:
      quoted_as: sex workers' risk
      label: Sex workers' mean incidence, per 1,000 a year
      indicator: incidence
      populations: [fsw]
      years: [2009, 2021]
      as_mean: true
      literature: {indicator: mean_incidence, population: sex workers, year: 2009-2021}
      why_they_can_differ: >-
        This study is also fitted, so it is no independent evidence. It followed women who attend
        Nairobi's clinics, and its mean weighs each year by the women then followed. The model's is
        for all of Kenya's sex workers, with equal years.
    on_treatment:
      label: Adults on treatment
      indicator: on_art
      populations: [adults]
      observations: {indicator: on_art, population: adults, age: 15+, source: UNAIDS estimates}
      why_they_can_differ: >-
        Coverage and the number living with HIV are both fitted, so this is a test of consistency
        and not independent evidence.
    adults:
      label: Adults aged 15-49
      indicator: population_size
      populations: [adults]
      observations: {indicator: population_size, population: adults, age: 15-49}
      why_they_can_differ: >-
        The model starts from the 1980 count and adds each year's 15-year-olds. Its rate of other
        deaths is fixed, and it has no migration, so the interval is too narrow to cover
        even a small drift.
    young_men:
      label: New infections in men aged 15-24
      indicator: new_infections
      populations: [men]
      age: 15-24
      observations: {indicator: new_infections, population: men, age: 15-24}
      why_they_can_differ: >-
        Here key populations have no ages, and all count at 25-49, though many men who have sex with
        men are younger. UNAIDS's figure follows from an assumed pattern by age. If it is right,
        circumcision at 15-24 is worth more than it is here.

    # UNAIDS's Goals model. Its own figures have moved severalfold from one release to the next.
    goals_fsw_incidence:
      label: "Sex workers' incidence, per 1,000 a year (Goals)"
      indicator: incidence
      populations: [fsw]
      observations: {indicator: incidence, population: fsw, source: &goals Goals model (default of the UNAIDS SHIPP tool)}
      why_they_can_differ: &not_fitted >-
        Goals is a model too, with its own sizes for these groups. Here each is fitted to Kenya's
        cohorts and surveys, which mostly find people at higher risk.
    goals_fsw_new_infections:
      label: "Sex workers' new infections (Goals)"
      indicator: new_infections
      populations: [fsw]
      observations: {indicator: new_infections, population: fsw, source: *goals }
      why_they_can_differ: *not_fitted
    goals_fsw_prevalence:
      label: "Sex workers' prevalence (Goals)"
      indicator: prevalence
      populations: [fsw]
      observations: {indicator: prevalence, population: fsw, source: *goals }
      why_they_can_differ: *not_fitted
    goals_msm_incidence:
      label: "Men who have sex with men: incidence, per 1,000 a year (Goals)"
      indicator: incidence
      populations: [msm]
      observations: {indicator: incidence, population: msm, source: *goals }
      why_they_can_differ: *not_fitted
    goals_msm_new_infections:
      label: "Men who have sex with men: new infections (Goals)"
      indicator: new_infections
      populations: [msm]
      observations: {indicator: new_infections, population: msm, source: *goals }
      why_they_can_differ: *not_fitted
    goals_msm_prevalence:
      label: "Men who have sex with men: prevalence (Goals)"
      indicator: prevalence
      populations: [msm]
      observations: {indicator: prevalence, population: msm, source: *goals }
      why_they_can_differ: *not_fitted
    goals_pwid_incidence:
      label: "People who inject drugs: incidence, per 1,000 a year (Goals)"
      indicator: incidence
      populations: [pwid]
      observations: {indicator: incidence, population: pwid, source: *goals }
      why_they_can_differ: *not_fitted
    goals_pwid_new_infections:
      label: "People who inject drugs: new infections (Goals)"
      indicator: new_infections
      populations: [pwid]
      observations: {indicator: new_infections, population: pwid, source: *goals }
      why_they_can_differ: *not_fitted
    goals_pwid_prevalence:
      label: "People who inject drugs: prevalence (Goals)"
      indicator: prevalence
      populations: [pwid]
      observations: {indicator: prevalence, population: pwid, source: *goals }
      why_they_can_differ: *not_fitted

    # Other models' trends for Kenya, if services stay as they are.
    trend_schnure:
      label: Percent fall a year in new infections (Schnure 2024)
      indicator: new_infections
      populations: [all_ages]
      years: [2025, 2040]
      as_yearly_fall: true
      literature: {indicator: baseline_new_infections, citation: "Schnure 2024, AIDS 38:1375"}
      why_they_can_differ: &trend >-
        Here today's testing goes on finding the same share of the undiagnosed each year, so fewer
        people can pass HIV on, and the fall goes on. It is fitted to a steeper recent fall than the
        older models saw. If they are right, all prevention is worth more than it is here.
    trend_jias:
      label: Percent fall a year in incidence (J Int AIDS Soc, jia225499)
      indicator: incidence
      populations: [adults]
      years: [2018, 2033]
      as_yearly_fall: true
      literature: {indicator: baseline_incidence}
      why_they_can_differ: *trend
    trend_stisim:
      label: Percent fall a year in new infections (STIsim)
      indicator: new_infections
      populations: [all_ages]
      years: [2025, 2029]
      as_yearly_fall: true
      literature: {indicator: baseline_new_infections, read_in: the source}
      why_they_can_differ: *trend

    # Other models' prices. Here 0 means that it would not pay even if it were free.
    lenacapavir_price_wu:
      label: USD a dose at which lenacapavir pays, for sex workers most at risk (Wu 2024)
      indicator: new_infections
      populations: [all_ages]
      years: [2027, 2040]
      break_even_price_of: {lenacapavir_coverage: 0.1, prep_targeting: 1}
      scale: 0.5   # two doses a year
      literature: {indicator: lenacapavir_price_threshold_main}
      why_they_can_differ: &western >-
        Theirs is for western Kenya, where incidence is several times the nation's, and for clients
        and others with several partners too. Here it is national, incidence falls faster, and
        delivery is assumed to cost USD 50 to 210 a year.
    lenacapavir_price_kaftan:
      label: USD a dose at which lenacapavir pays, for young women most at risk (Kaftan 2025)
      indicator: new_infections
      populations: [all_ages]
      years: [2027, 2040]
      break_even_price_of: {young_women_lenacapavir_coverage: 0.05, prep_targeting: 1}
      scale: 0.5   # two doses a year
      literature: {indicator: six_monthly_prep_cost_threshold}
      why_they_can_differ: *western

    # What happened after January 2025, mostly across PEPFAR's countries. It can check a direction
    # and not a size. The model's side is a further cut as large as Kenya's in 2025: 21% of US money.
    after_2025_treatment:
      label: Percent fall in people on treatment, in the year that US money falls 21%
      indicator: on_art
      populations: [all_ages]
      years: [2025, 2025]
      caused_by: {us_scale: 0.79}
      as_percent: true
      as_fall: true
      literature: {indicator: percent_fall_in_treatment, area: all PEPFAR countries}
      why_they_can_differ: &other_countries >-
        The outside figure is for all PEPFAR's countries, many of which lean on it more than Kenya.
        PrEP for most groups was stopped by order, and the model cuts it in step with the money.
    after_2025_starts:
      label: Percent fall in starts of treatment, in the year that US money falls 21%
      indicator: art_starts
      populations: [all_ages]
      years: [2025, 2025]
      caused_by: {us_scale: 0.79}
      as_percent: true
      as_fall: true
      literature: {indicator: percent_fall_in_starts, area: all PEPFAR countries}
      why_they_can_differ: *other_countries
    after_2025_tests:
      label: Percent fall in tests, in the year that US money falls 21%
      indicator: tests
      populations: [all_ages]
      years: [2025, 2025]
      caused_by: {us_scale: 0.79}
      as_percent: true
      as_fall: true
      literature: {indicator: percent_fall_in_tests, area: all PEPFAR countries}
      why_they_can_differ: *other_countries
    after_2025_prep:
      label: Percent fall in PrEP, in the year that US money falls 21%
      indicator: oral_users
      populations: [fsw]
      years: [2025, 2025]
      caused_by: {us_scale: 0.79}
      as_percent: true
      as_fall: true
      literature: {indicator: percent_fall_in_prep, area: all PEPFAR countries}
      why_they_can_differ: *other_countries
    after_2025_disruption:
      label: Percent of clinics disrupted, three months into a stop in US money
      indicator: clinics_disrupted
      populations: [all_ages]
      years: [2025, 2025]
      caused_by: {us_scale: {2025.25: 0, 2025.75: baseline}}
      scale: 100
      literature: {indicator: percent_of_facilities_disrupted}
      why_they_can_differ: >-
        The prior on disruption was set around this figure, so it is no independent evidence. The
        figure is a lower limit, for public facilities.

    # Other models' cuts, each at its own size, length and years. `caused_by` gives the extra that
    # the change brings. PEPFAR was 18% of South Africa's budget.
    cepac_infections:
      label: Percent more infections in ten years, 18% of the budget lost (CEPAC)
      indicator: new_infections
      populations: [all_ages]
      years: [2024, 2033]
      caused_by: {spending_scale: 0.82}
      as_percent: true
      literature: {indicator: percent_more_infections, area: South Africa, year: 10 years from 2024}
      why_they_can_differ: &treatment_first >-
        They take treatment away in step with the money. Here treatment has first call on what is
        left, as it had when US money fell by 59% and treatment held, so a cut of this size mostly
        slows testing and prevention.
    thembisa_infections:
      label: Percent more infections in four years, 18% lost (Thembisa)
      indicator: new_infections
      populations: [all_ages]
      years: [2025, 2028]
      caused_by: {spending_scale: 0.82}
      as_percent: true
      literature: {indicator: percent_more_infections, area: South Africa, year: 2025-2028}
      why_they_can_differ: *treatment_first
    thembisa_deaths:
      quoted_as: deaths from a cut
      label: Percent more deaths in four years, 18% lost (Thembisa)
      indicator: aids_deaths
      populations: [all_ages]
      years: [2025, 2028]
      caused_by: {spending_scale: 0.82}
      as_percent: true
      literature: {indicator: percent_more_deaths, area: South Africa, year: 2025-2028}
      why_they_can_differ: *treatment_first
    cepac_ratio:
      label: Deaths for each extra infection in ten years, 18% lost (CEPAC)
      indicator: aids_deaths
      populations: [all_ages]
      years: [2024, 2033]
      caused_by: {spending_scale: 0.82}
      per: new_infections
      literature: {indicator: deaths_per_extra_infection, area: South Africa, year: 10 years from 2024}
      why_they_can_differ: &low_incidence >-
        At Kenya's incidence about one person in twenty without suppression passes HIV on in a year,
        and about as many of those untreated die, so lost care costs as many lives as infections.
        The published models differ sixfold among themselves, even for one country.
    thembisa_ratio:
      label: Deaths for each extra infection in four years, 18% lost (Thembisa)
      indicator: aids_deaths
      populations: [all_ages]
      years: [2025, 2028]
      caused_by: {spending_scale: 0.82}
      per: new_infections
      literature: {indicator: deaths_per_extra_infection, area: South Africa, year: 2025-2028}
      why_they_can_differ: *low_incidence
    thembisa_long_ratio:
      label: Deaths for each extra infection in twenty years, 18% lost (Thembisa)
      indicator: aids_deaths
      populations: [all_ages]
      years: [2025, 2044]
      caused_by: {spending_scale: 0.82}
      per: new_infections
      literature: {indicator: deaths_per_extra_infection, area: South Africa, year: 20 years from 2025}
      why_they_can_differ: *low_incidence
    stdsim_ratio:
      label: Deaths for each extra infection, a 90-day US freeze (STDSIM)
      indicator: aids_deaths
      populations: [all_ages]
      years: [2025, 2030]
      caused_by: {us_scale: {2025: 0, 2025.25: baseline}}
      per: new_infections
      literature: {indicator: deaths_per_extra_infection, area: seven African countries with Kenya, year: 2025-2030}
      why_they_can_differ: *low_incidence
    optima_ratio:
      label: Deaths for each extra infection, US money ends and other aid falls 24% (Optima)
      indicator: aids_deaths
      populations: [all_ages]
      years: [2025, 2030]
      caused_by: {us_scale: 0, other_donor_scale: 0.76}
      per: new_infections
      literature: {indicator: deaths_per_extra_infection, area: low- and middle-income countries, year: 2025-2030}
      why_they_can_differ: *low_incidence
    unaids_ratio:
      label: Deaths for each extra infection, US money ends (UNAIDS)
      indicator: aids_deaths
      populations: [all_ages]
      years: [2025, 2029]
      caused_by: {us_scale: 0}
      per: new_infections
      literature: {indicator: deaths_per_extra_infection, area: PEPFAR countries, year: 2025-2029}
      why_they_can_differ: *low_incidence
