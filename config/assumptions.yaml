# Histories that no table gives. Each runs in straight lines between its points, and is level
# before the first and after the last. 2011 means 1 January 2011.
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
    harm_reduction_coverage:
      points: {2013: 0, 2020: 0.53}
      unit: proportion
      source: assumption, around Stone 2022 (needles reach 45 to 61%, and opioid therapy 8 to 13%)
    full_treatment_in_pregnancy:
      points: {2010: 0, 2015: 1}
      unit: proportion
      source: assumption

    global_fund_share:
      points: {2024: 0.63}
      unit: proportion
      source: assumption that the share in Global AIDS Monitoring for 2024 holds (USD 100 million of other donors' 158)

    # Used in years with a total but no figure for the government or for private spending.
    private_share:
      points: {2020: 0.3}
      unit: proportion
      source: assumption; as in 2020, the first year that has both

    # These three lead into a series in the data. Points from its first year on are ignored.
    early_spending: &early_spending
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

    # Testing starts at the first point. The second is used only if the data count no tests.
    early_testing:
      points: {2003: 0, 2010: 0.25}
      unit: ratio
      source: assumption; PEPFAR did 5.5 million tests in 2010

    # Used only if the data hold no national count, as in a backtest from before 2012.
    uncounted_fsw:
      points: {1980: 0.005}
      unit: proportion
      source: assumption; 1% of women

    # This one follows the population table. Points within the table's years are ignored.
    future_entrants:
      points: {2040: 1}
      unit: ratio
      source: assumption; the number turning 15 stays at its last count

  funding:
    early_spending: *early_spending
