# This project's own scenarios. They run beside those that ship: `corridor config scenarios`.
# docs/scenarios.md lists the controls.
scenarios:
  combined:
    # lenacapavir_from_2029:
    #   label: 70% use lenacapavir from 2029
    #   start_year: 2029
    #   ramp_years: 4
    #   set: {lenacapavir_coverage: 0.7}
