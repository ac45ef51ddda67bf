# A plan is the money that payers have promised, a goal, and the chance with which to meet it.
# docs/plans.md explains every key.
plans:
  keep_treatment:
    label: Keep people on treatment
    goal: keep_treatment
    chance: 0.8
  keep_services:
    label: Keep all services
    goal: keep_services
    chance: 0.8
  three_95s:
    label: Reach 95-95-95 by 2030
    goal: {by: 2030, know_status: 0.95, on_art_among_diagnosed: 0.95, suppressed_among_on_art: 0.95}
    chance: 0.8
  goal_2030:
    label: Reach the national goal for new infections
    goal: national_goal   # the fall under `briefs.goal`
    chance: 0.8

planning:
  funding: agreed_funding   # for a plan that names none
  kept_share: 0.99          # an assumption: a service is kept if it stays this near its level with no cut
  # For every goal that needs any money. Without this one, the cheapest plan would live off the stock of drugs.
  floors: {supplies_replaced: 1}
  most_yearly_rise:
    ratio: 0.5              # of today's effort
    proportion: 0.15        # of an audience, for a coverage
    source: assumption
  draws: 250                # for the search. Its answer is confirmed on all of `pooled`
  years_shown: 4            # in a plan's workbook and in the briefs
  buffer: 0.25              # an assumption: three months of stock on top of a year's use
  rates:
    drugs: {value: 1, source: "a person-year of drugs for each person-year on treatment"}
    adult_viral_loads: {value: 1, source: "assumption: one a year, as for a stable adult in Kenya's 2022 guidelines"}
    child_viral_loads: {value: 2, source: "assumption: one every six months, as for a child in those guidelines"}
    test_kits: {value: 1.05, source: "assumption: one for each test, and 5% for confirming, controls and waste"}
    oral: {value: 12.2, source: "a tablet a day, in bottles of 30"}
    cabotegravir: {value: 6.5, source: "an injection every eight weeks (HPTN 084)"}
    lenacapavir: {value: 2, source: "a dose of two injections every 26 weeks (PURPOSE 1)"}
    starter_packs: {value: 1, source: "assumption: one at each start or restart of lenacapavir"}
    ring: {value: 13, source: "a ring every four weeks (ASPIRE)"}
