// A setting as a link and as YAML, and what corridor would refuse in it.
const LEAST_SPENDING_USD = 100000;
const MOST_SPENDING_USD = 4 * total(data.budgets.map(({ usd }) => usd));
const blankSetting = () => ({ label: "", start_year: data.from_year, ramp_years: 1, set: {} });
const isControl = (name) => Object.keys(data.controls).includes(name);
const asNumber = (text) => (/^\d+(\.\d+)?$/.test(text) ? Number(text) : NaN);
// YAML reads 1e-7 as text.
const plain = (value) =>
  value.toLocaleString("en-US", { useGrouping: false, maximumFractionDigits: 20 });
const pathText = (path, colon, comma) =>
  pointsOf(path).map(([date, level]) => date + colon + plain(level)).join(comma);

function toLink(setting) {
  const link = new URLSearchParams();
  for (const key of ["start_year", "ramp_years"]) link.set(key, plain(setting[key]));
  for (const [name, value] of Object.entries(setting.set)) {
    link.set(name, isPath(value) ? pathText(value, "_", "*") : plain(value));
  }
  // A link that names no future is for the central one, whichever the page opens on.
  for (const key of ["label", "future", "county"]) if (setting[key]) link.set(key, setting[key]);
  return `#${link}`;
}

// Null if any part cannot be read, since the rest would answer another question.
function fromLink(hash) {
  const setting = blankSetting();
  for (const [key, text] of new URLSearchParams(hash.slice(1))) {
    if (key === "label") setting.label = text;
    else if (key === "future" && data.futures.some(({ name }) => name === text)) setting.future = text;
    else if (key === "county" && data.counties.names.includes(text)) setting.county = text;
    else if (key === "start_year" || key === "ramp_years") setting[key] = asNumber(text);
    else if (!isControl(key)) return null;
    else if (!text.includes("_")) setting.set[key] = asNumber(text);
    else {
      const points = text.split("*").map((point) => point.split("_"));
      if (points.some((point) => point.length !== 2)) return null;
      setting.set[key] = Object.fromEntries(points.map(([date, to]) =>
        [asNumber(date), to === "baseline" ? to : asNumber(to)]));
    }
  }
  const { start_year, ramp_years, set } = setting;
  const isTimed = Number.isInteger(start_year) && Number.isFinite(ramp_years)
    && start_year >= data.from_year && start_year <= data.to_year;
  return isTimed && Object.keys(set).every((name) => isAllowed(name, set[name])) ? setting : null;
}

function isAllowed(name, value) {
  const { domain: [least, most], unit, is_service } = data.controls[name];
  const fits = (level) => Number.isFinite(level) && level >= (least ?? -Infinity)
    && level <= (most ?? Infinity) && !(unit === "USD" && level > 0 && (level < LEAST_SPENDING_USD || level > MOST_SPENDING_USD));
  if (!isPath(value)) return fits(value);
  const parts = is_service ? 1 : data.steps_per_year;
  return pointsOf(value).every(([date, level]) => date >= data.from_year && date < data.to_year + 1
    && Math.abs(date * parts - Math.round(date * parts)) <= 1e-6
    && (level === "baseline" || fits(level)));
}

// What is wrong with values that are each allowed alone, or "".
function conflictIn(setting) {
  const dates = Object.values(setting.set).filter(isPath).flatMap(pointsOf).map(([date]) => date);
  if (dates.some((date) => date < setting.start_year)) {
    const first = Math.floor(Math.min(...dates));
    return `This scenario has dates of its own, from ${first}. Start in ${first} or earlier.`;
  }
  for (const shares of data.exclusive_shares) {
    const used = shares.filter((name) => name in setting.set);
    const most = Math.max(...[data.to_year + 1, ...dates].map((date) => total(used.map((name) =>
      (isPath(setting.set[name]) ? progressAndValue(setting, name, date)[1] : setting.set[name])))));
    if (most > 1 + 1e-9) {
      return `The PrEP products for one group come to ${percent(most)}. Lower them to 100% or less.`;
    }
  }
  return "";
}

function toYaml(setting) {
  const label = setting.label.replace(/[\p{C}\s]+/gu, " ").trim() || "What if";
  const words = setting.label.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  const controls = Object.entries(setting.set).map(([name, value]) =>
    `        ${name}: ${isPath(value) ? `{${pathText(value, ": ", ", ")}}` : plain(value)}`);
  return [
    `# The page showed it in the future ${futureOf(setting).name}. A run reports it in every future.`,
    "scenarios:",
    `  ${data.model}:`,
    `    ${["what_if", ...words].join("_").slice(0, 48)}:`,
    `      label: ${JSON.stringify(label)}`,
    `      start_year: ${setting.start_year}`,
    `      ramp_years: ${plain(setting.ramp_years)}`,
    controls.length ? "      set:" : "      set: {}",
    ...controls,
    "",
  ].join("\n");
}
