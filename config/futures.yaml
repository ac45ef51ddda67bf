# A future is a set of assumptions that the data cannot settle. Each is applied to the same
# posterior draws, with no new fit. docs/futures.md explains every key.
# The weights are assumptions. They serve only the value of information: no advice uses them.
#
# Advice rests on the future `pooled`. A future with a `span` is one of its doubts: each draw goes its
# own share of the way there. Every span is an assumption, whose ends have the future's source.
pooled:
  draws: 1000
  measured_share: 0.5   # from the fit to measurements alone; an assumption that neither fit is truer
  stress_draws: 128     # for each future below, which only tests the advice

futures:
  central:
    label: Things go as fitted
    reason: The model as calibrated, in which money can in time be moved to treatment.
    source: the posterior
    weight: 0.25
  plateau:
    label: Incidence stops falling
    incidence_fall: 0
    span: [0, 1]
    reason: Other models of Kenya have new infections falling by as little as 1% a year.
    source: Schnure 2024, AIDS 38:1375; that it stays exactly level is an assumption
    weight: 0.15
  # These two have no span. The second fit and the spread of past revisions already hold that doubt.
  revised_down:
    label: Incidence is a third lower
    scale: {incidence_level: 0.67}
    reason: UNAIDS later cut its newest incidence by about a third in four releases.
    source: data/unaids_older_releases.csv; an assumption that it does so again
    weight: 0.15
  revised_up:
    label: Incidence is half as high again
    scale: {incidence_level: 1.5}
    reason: The 2024 release's newest incidence was later raised by a fifth.
    source: assumption; as far up as the last is down
    weight: 0.1
  rigid_money:
    label: Money cannot be moved to drugs
    scale: {movable_share: 0}
    span: [0, 1]
    watch: the share of lost drugs that other lines' money can pay for
    reason: Donors buy three quarters of the supplies, and budgets are tied to their lines.
    source: the Council of Governors' brief of February 2025; that none can move is an assumption
    weight: 0.15
  dearer_to_find:
    label: People cost twice as much to find
    scale: {test: 2, outreach_test: 2, finding: 2}
    span: [0, 1]
    watch: the cost of a test at a clinic
    reason: Those who are left may need tests in the community, which cost two to four times more.
    source: Chang 2016, JAIDS 73:e39; the doubling is an assumption
    weight: 0.1
  lower_msm_risk:
    label: Men who have sex with men have half the risk
    scale: {msm_rate: 0.5}
    span: [0, 1]
    watch_incidence: msm
    reason: The studies are of men at high risk, and no other future changes this group's own risk.
    source: data/goals_key_populations.csv has their incidence lower still; the halving is an assumption
    weight: 0.1
  systems_matter:
    label: Clinics depend twice as much on staff and systems
    scale: {systems_reliance: 2}
    span: [-1, 1]   # from no lasting harm at all
    watch: the share of clinics that rest on money for staff and systems
    reason: Most spending is not explained by unit costs, and nobody has seen what its loss would do.
    source: assumption; treatment held in 2025, while two published models have a cut doing far more harm
    weight: 0.1
  donors_pay_more:
    label: Kenya itself spends far less than it reports
    scale: {domestic_money_level: 0.3}
    span: [0, 1]
    watch: what Kenya spends, over what it reports
    reason: Donors pay under half by the reports to UNAIDS, and 63% to 75% by Kenya's own accounts.
    source: NSDCC 2023 and the National AIDS Control Council, in data/funding.csv
    weight: 0.1
