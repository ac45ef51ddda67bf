# Write here only what this project changes. Everything else comes from the package, and improves
# when you upgrade it. `corridor config` shows every setting in force; `corridor config forecast`
# shows one section, ready to copy. docs/configuration.md explains each key.
format_version: 4

# forecast:
#   to_year: 2045
