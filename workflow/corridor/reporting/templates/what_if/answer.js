// Runs a setting, {start_year, ramp_years, set, future, county}, on every draw and compares it with the baseline.
const [INFECTIONS, DEATHS, SPENDING, SERVICES, TREATMENT, FIRST_PAYER] = [0, 1, 2, 3, 4, 5];
const isPath = (value) => typeof value === "object";
// A key may be written 2027 or 2027.0, so a path is never looked up by date.
const pointsOf = (path) =>
  Object.entries(path).map(([date, level]) => [Number(date), level]).sort((a, b) => a[0] - b[0]);
const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

// As scenarios/levers.py. At a step's end, a change on that very date is not yet felt.
function progressAndValue(setting, name, time, isEnd) {
  const value = setting.set[name];
  const hasCome = (date) => (isEnd ? date < time : date <= time);
  if (isPath(value)) {
    const level = pointsOf(value).filter(([date]) => hasCome(date)).pop()?.[1];
    return typeof level === "number" ? [1, level] : [0, 0];
  }
  const isRampedCut = (other) => !isPath(setting.set[other]) && data.controls[other].is_spending
    && data.controls[other].ramps && !data.controls[other].is_share_of_cut;
  const followsCut = data.controls[name].is_share_of_cut && Object.keys(setting.set).some(isRampedCut);
  const years = data.controls[name].ramps && !followsCut ? setting.ramp_years : 0;
  if (!hasCome(setting.start_year)) return [0, value];
  return [years ? Math.min(1, (time - setting.start_year) / years) : 1, value];
}

const futureOf = (setting) => data.futures.find(({ name }) => name === (setting.future ?? "central"));
const changed = (usual, columns, draw) => usual.map((value, at) => columns[at]?.[draw] ?? value);

// By draw and forecast year, the sums that portable.py lists. A failed draw is null.
function run(setting, names) {
  const inputs = data.inputs.map((step) => step.map((usual, moment) => {
    const row = Float64Array.from(usual);
    for (const name of names) {
      const { progress_at, value_at } = data.controls[name];
      [row[progress_at], row[value_at]] = progressAndValue(setting, name, row[0], moment === 2);
    }
    return row;
  }));
  const future = futureOf(setting);
  const draws = future.own ?? data;
  return draws.parameters.map((parameters, draw) => {
    const prices = changed(draws.prices[draw], future.prices, draw);
    const years = solve(changed(parameters, future.parameters, draw), draws.starts[draw], inputs, data.steps_per_year);
    return years && years.slice(1).map((now, at) => yearSums(years[at], now, prices));
  });
}

function interval(draws) {
  const ordered = Float64Array.from(draws).sort();
  const [median, lower, upper] = [0.5, 0.025, 0.975].map((share) => {
    const at = share * (ordered.length - 1);
    const below = ordered[Math.floor(at)];
    return below + (ordered[Math.ceil(at)] - below) * (at % 1);
  });
  return { mean: total(draws) / draws.length, median, lower, upper };
}

const leversOf = (setting) =>
  [...new Set(Object.keys(setting.set).map((name) => data.controls[name].lever))];

const baselineOf = (setting) => futureOf(setting).baseline ??= run(setting, []);

// Null if so many draws fail that the rest would be biased.
function answer(setting) {
  const [names, baseline] = [Object.keys(setting.set), baselineOf(setting)];
  const spending = names.filter((name) => data.controls[name].is_spending);
  const course = names.length ? run(setting, names) : baseline;
  // As Economy.paid_for: what the change in total spending would bring by itself.
  let paidFor = spending.length ? course : baseline;
  if (spending.length && spending.length < names.length) paidFor = run(setting, spending);
  const solved = [...course.keys()].filter((draw) => course[draw] && paidFor[draw] && baseline[draw]);
  if (!solved.length || 1 - solved.length / course.length > data.max_rejected_share + 1e-9) {
    return null;
  }

  const levers = leversOf(setting);
  const isPaid = levers.length !== 1 || data.levers[levers[0]].paid_by_health;
  const netCost = (draw) => total(course[draw].map((own, year) => {
    const covered = paidFor[draw][year];
    const purchases = isPaid ? own[SPENDING] + own[SERVICES] - covered[SERVICES] : 0;
    return data.discounts[year] * (purchases + (own[TREATMENT] - covered[TREATMENT]));
  }));
  const averted = (what) => interval(solved.map((draw) =>
    total(course[draw].map((own, year) => baseline[draw][year][what] - own[what]))));
  const yearly = (of, what) =>
    data.discounts.map((_, year) => interval(solved.map((draw) => of[draw][year][what])));
  const paths = (what) => ({
    baseline: yearly(baseline, what),
    setting: yearly(course, what),
    baseline_total: interval(solved.map((draw) => total(baseline[draw].map((own) => own[what])))),
  });
  // In the year that differs most from the baseline.
  const changes = data.discounts.map((_, year) => data.budgets.map((__, payer) =>
    total(solved.map((draw) => course[draw][year][FIRST_PAYER + payer])) / solved.length));
  const sizes = changes.map((own) => Math.round(total(own.map(Math.abs)) / 1e3));
  const year = sizes.indexOf(Math.max(...sizes));
  return {
    payers: sizes[year] ? { year: data.from_year + year, usd: data.budgets.map(({ usd }, at) => usd + changes[year][at]) } : null,
    infections_averted: averted(INFECTIONS),
    deaths_averted: averted(DEATHS),
    net_cost: interval(solved.map(netCost)),
    new_infections: paths(INFECTIONS),
    aids_deaths: paths(DEATHS),
    county: setting.county ? inCounty(setting, baseline, course, solved) : null,
  };
}
