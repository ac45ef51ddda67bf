// One county's part of a national change, as counties/division.py divides it.

// As parts_of: a control that buys nothing goes with each purchase of its own lever.
function partsOf(names) {
  const isPurchase = (name) => data.controls[name].is_service && !data.controls[name].is_spending;
  const parts = new Map();
  for (const name of names) {
    const { is_service, is_spending, lever } = data.controls[name];
    const hosts = is_service || is_spending ? []
      : names.filter((other) => isPurchase(other) && data.controls[other].lever === lever);
    for (const host of hosts.length ? hosts : [name]) {
      const reach = data.counties.reach[host].join();
      parts.set(reach, [...new Set([...(parts.get(reach) ?? []), name])]);
    }
  }
  return [...parts].map(([reach, own]) => ({ reach: reach.split(","), names: own }));
}

// Null if the setting is for a group that is never shown by county.
function inCounty(setting, baseline, whole, solved) {
  const names = Object.keys(setting.set);
  if (names.some((name) => !data.counties.reach[name])) return null;
  const [parts, county] = [partsOf(names), data.counties.names.indexOf(setting.county)];
  // A future with draws of its own takes the county model's draws in turn.
  const weightOf = (name, draw) => data.counties.weights[name][draw % data.parameters.length][county];
  const runs = parts.map((part) => (parts.length > 1 ? run(setting, part.names) : whole));
  const averted = (what, weight) => interval(solved.map((draw) => total(baseline[draw].map((usual, year) => {
    const alone = runs.map((own) => (own[draw] ? usual[what] - own[draw][year][what] : 0));
    const overlap = usual[what] - whole[draw][year][what] - total(alone);
    const size = total(alone.map(Math.abs)) || 1;
    return total(parts.map(({ reach }, at) => (alone[at] + overlap * Math.abs(alone[at]) / size)
      * weightOf(reach[weight], draw)));
  }))));
  return { infections_averted: averted(INFECTIONS, 1), deaths_averted: averted(DEATHS, 2) };
}
