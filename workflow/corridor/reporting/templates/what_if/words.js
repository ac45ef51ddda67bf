// Plain words and honest rounding, as in reporting/plain_figures.py.
const short = (number) => Number(Math.abs(number).toPrecision(2));
const people = (number) => {
  const size = Math.abs(number);
  return (size >= 5 && size < 10 ? Math.round(size) : short(size)).toLocaleString("en-US", { maximumSignificantDigits: 2 });
};
const percent = (share) => `${Number((100 * share).toFixed(1))}%`;
const counted = (number, unit) => `${number} ${unit}${number === 1 ? "" : "s"}`;

function money(usd, currency) {
  const amount = short(currency === "KES" ? usd * data.kes_per_usd : usd);
  const [size, word] = [[1e12, "trillion"], [1e9, "billion"], [1e6, "million"]]
    .find(([least]) => amount >= least) ?? [];
  return `${currency}\u00a0${size ? `${short(amount / size)}\u00a0${word}` : people(amount)}`;
}

// A sum that was set is shown as it was set.
const exactly = (usd) => `KES\u00a0${Math.abs(Number((usd * data.kes_per_usd / 1e9).toFixed(3)))}\u00a0billion`;

// For a rise over the baseline. The words follow its sign, and whether its range spans zero.
function changeInWords({ mean, lower, upper }, amount, [down, up], nothing) {
  const alone = (lead, range) => ({ lead, range, whole: lead });
  const isNil = (number) => Math.abs(number) < 0.5;
  if (isNil(lower) && isNil(upper)) return alone(`No change ${nothing}`, "");
  const middle = isNil(mean)
    ? `almost no change ${nothing}` : `about ${amount(mean)} ${mean < 0 ? down : up}`;
  if (lower < 0 && upper > 0 && !isNil(lower) && !isNil(upper)) {
    return alone(
      `Between ${amount(lower)} ${down.split(" ")[0]} and ${amount(upper)} ${up}`,
      `That is the 95% range, so it could go either way. On average it is ${middle}.`,
    );
  }
  const [near, far] = [lower, upper].map(Math.abs).sort((a, b) => a - b)
    .map((end) => (end < 1 ? "under 1" : amount(end)));
  const lead = middle.replace("a", "A");
  if (near === far) return alone(lead, "The draws agree on this.");
  return { lead, range: `The 95% range is ${near} to ${far}.`, whole: `${lead} (${near} to ${far})` };
}

function avertedInWords({ mean, lower, upper }, what) {
  const rise = { mean: -mean, lower: -upper, upper: -lower };
  const isOne = people(mean) === "1" && lower * upper >= 0;
  const noun = isOne ? what.replace(/s$/, "") : what;
  return changeInWords(rise, people, [`fewer ${noun}`, `more ${noun}`], `in ${what}`);
}

function costInWords(cost, currency) {
  const amount = (usd) => money(usd, currency);
  return changeInWords(cost, amount, ["less spent", "more spent"], "in spending");
}

function dateInWords(date) {
  const month = new Date(Math.floor(date), Math.floor(12 * (date % 1) + 1e-6));
  return month.toLocaleDateString("en-GB", { month: "long", year: "numeric" });
}

function levelInWords(name, value) {
  const { unit } = data.controls[name];
  if (value === "baseline") return "as in the baseline";
  if (isPath(value)) {
    return pointsOf(value).map(([date, level]) => `${levelInWords(name, level)} from ${dateInWords(date)}`).join(", ");
  }
  if (unit === "proportion") return percent(value);
  if (unit === "ratio") return `${percent(value)} of the baseline`;
  if (unit === "USD") return `${exactly(value)} a\u00a0year (USD ${value.toLocaleString("en-US")})`;
  if (unit !== "days") return `${value} ${unit}`;
  return value < 1 ? counted(Number((24 * value).toFixed(1)), "hour") : counted(value, "day");
}
