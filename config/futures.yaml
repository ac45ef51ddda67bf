# A future is a set of assumptions that the data cannot settle. Each is applied to the same
# posterior draws, with no new fit. docs/futures.md explains every key.
# The weights are assumptions. They serve only the value of information: no advice uses them.
futures:
  central:
    label: Things go as fitted
    reason: The model as calibrated, in which money can in time be moved to treatment.
    source: the posterior
    weight: 0.25
  plateau:
    label: Incidence stops falling
    incidence_fall: 0
    reason: Other models of Kenya have new infections falling by as little as 1% a year.
    source: Schnure 2024, AIDS 38:1375; that it stays exactly level is an assumption
    weight: 0.15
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
    watch: the share of lost drugs that other lines' money can pay for
    reason: Donors buy three quarters of the supplies, and budgets are tied to their lines.
    source: the Council of Governors' brief of February 2025; that none can move is an assumption
    weight: 0.15
  dearer_to_find:
    label: People cost twice as much to find
    scale: {test: 2, outreach_test: 2, finding: 2}
    watch: the cost of a test at a clinic
    reason: Those who are left may need tests in the community, which cost two to four times more.
    source: Chang 2016, JAIDS 73:e39; the doubling is an assumption
    weight: 0.1
  lower_msm_risk:
    label: Men who have sex with men have half the risk
    scale: {msm_rate: 0.5}
    watch_incidence: msm
    reason: The studies are of men at high risk, and no other future changes this group's own risk.
    source: the cohorts in data/more_key_populations.csv; the halving is an assumption
    weight: 0.1
