// Keeps the sliders, the link and the answer in step. Text reaches the page only as textContent.
const byId = (id) => document.getElementById(id);
const say = (id, text) => { byId(id).textContent = text; };
const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
const list = (id, lines) => byId(id).replaceChildren(...lines.map((line) => element("li", line)));
const labelOf = (name) => data.sliders[name]?.label
  ?? `${data.levers[data.controls[name].lever].label}. ${data.controls[name].label}`;
const SETTLE_MS = 40;
const UNREADABLE = "This link holds a setting that the page cannot read, so it shows no answer. "
  + "Ask for the link again, or move a slider to start afresh.";

let setting = blankSetting();
// By control, what is wrong with its box. It stays until that box is mended.
const mistyped = new Map();
const starts = [...data.plans, ...data.scenarios];
let shown = null;
let timer = 0;

function showSlider(id, position, words, isMoved) {
  byId(id).value = position;
  byId(id).setAttribute("aria-valuetext", words);
  byId(id).parentElement.classList.toggle("moved", isMoved);
  say(`${id}-level`, words);
}

function showSetting() {
  for (const [name, { usual, usd }] of Object.entries(data.sliders)) {
    const value = setting.set[name];
    const isMoved = value !== undefined;
    let resting = "Baseline";
    if (usd) resting = `Now ${money(usd, "KES")} a\u00a0year`;
    else if (data.controls[name].unit !== "ratio") resting += `: ${levelInWords(name, usual)}`;
    const words = isMoved ? levelInWords(name, value) : resting;
    showSlider(name, isMoved && !isPath(value) ? value : usual, words, isMoved);
  }
  for (const { control, usd } of data.budgets) {
    const value = setting.set[control];
    if (document.activeElement !== byId(control) && !mistyped.has(control)) {
      byId(control).value = typeof value === "number" ? inBillions(value) : "";
    }
    byId(control).setAttribute("aria-invalid", mistyped.has(control));
    say(`${control}-level`, `Now ${money(usd, "KES")}`);
  }
  byId("future").value = futureOf(setting).name;
  byId("county").value = setting.county ?? "";
  const { start_year, ramp_years } = setting;
  showSlider("start_year", start_year, `January ${start_year}`, false);
  showSlider("ramp_years", ramp_years, ramp_years ? counted(ramp_years, "year") : "At once", false);
  if (byId("label").value !== setting.label) byId("label").value = setting.label;
}

function showProblem(problem) {
  shown = null;
  say("problem", problem);
  say("glance", problem);
  byId("problem").hidden = false;
  byId("figures").hidden = byId("keep").hidden = true;
}

function showPaths() {
  if (!shown) return;
  const paths = shown[byId("indicator").value];
  drawChart(byId("chart"), paths);
  byId("years").replaceChildren(...paths.setting.map((own, at) => {
    const row = document.createElement("tr");
    const range = `${people(own.lower)} to ${people(own.upper)}`;
    const cells = [data.from_year + at, people(own.median), range, people(paths.baseline[at].median)];
    row.append(...cells.map((cell) => element("td", cell)));
    return row;
  }));
}

function showFigures() {
  const names = Object.keys(setting.set);
  const leads = [];
  for (const [what, output] of [["infections", "new_infections"], ["deaths", "aids_deaths"]]) {
    const { lead, range, whole } = avertedInWords(shown[`${what}_averted`], what);
    say(what, lead);
    say(`${what}-range`, `${range} The baseline has about ${people(shown[output].baseline_total.median)}.`);
    leads.push(whole);
  }
  const [shillings, dollars] = ["KES", "USD"].map((currency) => costInWords(shown.net_cost, currency));
  say("cost", shillings.lead);
  say("cost-range", shillings.range);
  say("dollars", dollars.range && `${dollars.whole}.`);
  const doesHarm = Math.min(shown.infections_averted.mean, shown.deaths_averted.mean) <= -0.5;
  byId("no-saving").hidden = !(doesHarm && shown.net_cost.mean < 0);

  byId("in-county").hidden = !setting.county;
  const local = shown.county
    && ["infections", "deaths"].map((what) => avertedInWords(shown.county[`${what}_averted`], what).whole);
  say("in-county", local ? `${setting.county}'s part, which is inferred: ${local.join(". ")}.`
    : "To protect them, changes for this group are never shown by county.");
  const future = futureOf(setting);
  const inFuture = `Future: ${future.label}.`;
  const nation = `${[...leads, shillings.whole].join(". ")}.`;
  const place = setting.county ? byId("in-county").textContent : nation;
  say("glance", `${names.length ? place : "This is the baseline. Move a slider."} ${inFuture}`);

  const plan = sameAs(data.plans, setting);
  byId("of-plan").hidden = !plan;
  if (plan) {
    say("of-plan", `Those figures are against today's money. Against the promised money alone, the briefs give this plan about ${people(plan.infections_averted)} fewer infections and ${people(plan.deaths_averted)} fewer deaths.`
      + (plan.reachable ? "" : " It does not meet its goal."));
  }

  const changes = names.map((name) => `${labelOf(name)}: ${levelInWords(name, setting.set[name])}.`);
  if (names.some((name) => !isPath(setting.set[name]))) {
    const pace = setting.ramp_years ? `over ${counted(setting.ramp_years, "year")}` : "at once";
    changes.push(`The change comes ${pace}, from January ${setting.start_year}.`);
  }
  if (shown.payers) {
    const sums = data.budgets.map(({ control, label }, at) => {
      const sum = exactly(Number((shown.payers.usd[at] * data.kes_per_usd).toPrecision(3)) / data.kes_per_usd);
      say(`${control}-level`, `Ends up paying ${sum}`);
      return `${sum} from ${label}`;
    });
    changes.push(`With every change together, the budget in ${shown.payers.year} is ${sums.join("; ")}.`);
  }
  list("changes", [...(names.length ? changes : ["Nothing is changed yet. Move a slider, or choose a scenario."]), inFuture]);
  const levers = leversOf(setting).map((name) => data.levers[name]);
  const caveats = levers.map(({ label, caveat, paid_by_health }) => `${label}: ${caveat}`
    + (paid_by_health ? "" : " The cost of making this change is not health's, and is not counted."));
  list("caveats", setting.future ? [`${future.label}. ${future.reason}`, ...caveats] : caveats);
}

function showKept() {
  const link = toLink(setting);
  // Safari limits how often the address may change, and a mail viewer may forbid it.
  try { history.replaceState(null, "", link); } catch { /* The button still gives the link. */ }
  byId("link").value = location.href.split("#")[0] + link;
  byId("yaml").value = toYaml(setting);
  say("copied", "");
}

function sameAs(known, own) {
  const key = (of) => toLink({ ...of, label: "", future: "", county: "" }).slice(1).split("&").sort().join();
  return known.find((other) => key(other) === key(own));
}

// The full run's totals, if this is one of its scenarios.
function publishedFor(own) {
  const found = sameAs(data.scenarios, own);
  const { name } = futureOf(own);
  return name === "central" ? found?.published : found?.in_futures[name];
}

function showAnswer() {
  const conflict = [...mistyped.values()].join(" ") || conflictIn(setting);
  shown = conflict ? null : answer(setting);
  showKept();
  if (shown) {
    const published = publishedFor(setting);
    Object.assign(shown, published);
    const inBriefs = setting.future === data.opens_on.future ? ", as in the briefs" : " for this future";
    const ofCounty = setting.county ? " The county's part is from this page's own draws, and can differ from its brief." : "";
    say("basis", (published ? `The nation's ${published.net_cost ? "figures" : "infections and deaths"} are the full run's${inBriefs}.` : "") + ofCounty);
    byId("problem").hidden = true;
    byId("figures").hidden = byId("keep").hidden = false;
    showFigures();
    showPaths();
  } else {
    showProblem(conflict || "The model cannot solve a change this large. Choose a milder one.");
  }
  byId("answer").setAttribute("aria-busy", false);
}

function update() {
  showSetting();
  byId("answer").setAttribute("aria-busy", true);
  clearTimeout(timer);
  timer = setTimeout(showAnswer, SETTLE_MS);
}

function openLink() {
  mistyped.clear();
  if (location.hash.length < 2) {
    setting = { ...blankSetting(), future: data.opens_on.future };
    byId("scenario").value = data.opens_on.scenario;
    return onChoose();
  }
  const found = fromLink(location.hash);
  setting = found ?? blankSetting();
  byId("scenario").value = sameAs(starts, setting)?.name ?? "";
  for (const name of Object.keys(setting.set)) byId(name)?.closest("details")?.setAttribute("open", "");
  if (found) return update();
  clearTimeout(timer);
  showSetting();
  showProblem(UNREADABLE);
  byId("answer").setAttribute("aria-busy", false);
}

function onSlide({ target }) {
  const value = Number(target.value);
  const slider = data.sliders[target.id];
  if (!slider) setting[target.id] = value;
  // The notch nearest the baseline is the baseline, which may itself move with time or money.
  else if (Math.round(value / slider.step) === Math.round(slider.usual / slider.step)) {
    delete setting.set[target.id];
  } else setting.set[target.id] = value;
  changedByHand();
}

function changedByHand() {
  // A published scenario's name would no longer be true.
  if (starts.some(({ label }) => label === setting.label)) setting.label = "";
  byId("scenario").value = "";
  update();
}

function onChoose() {
  mistyped.clear();
  const chosen = starts.find(({ name }) => name === byId("scenario").value);
  const { future, county } = setting;
  setting = { ...(chosen ? { ...chosen, set: { ...chosen.set } } : blankSetting()), future, county };
  update();
}

function onBudget({ target }) {
  const text = target.value.trim();
  const usd = Math.round(typedShillings(text) / data.kes_per_usd);
  const problem = budgetProblem(data.budgets.find(({ control }) => control === target.id), text, usd);
  if (problem) mistyped.set(target.id, problem);
  else mistyped.delete(target.id);
  if (text && !problem) setting.set[target.id] = usd;
  else delete setting.set[target.id];
  changedByHand();
}

async function copy(id) {
  byId(id).select();
  try {
    await navigator.clipboard.writeText(byId(id).value);
    say("copied", "Copied.");
  } catch {
    say("copied", document.execCommand("copy") ? "Copied." : "It is selected. Copy it from the box.");
  }
}

for (const slider of document.querySelectorAll("[type=range]")) slider.oninput = onSlide;
document.querySelectorAll(".track").forEach(followTouch);
for (const id of ["link", "yaml"]) byId(`copy-${id}`).onclick = () => copy(id);
for (const { control } of data.budgets) byId(control).oninput = onBudget;
byId("future").onchange = ({ target }) => { setting.future = target.value === "central" ? undefined : target.value; update(); };
byId("county").onchange = ({ target }) => { setting.county = target.value; update(); };
byId("scenario").onchange = onChoose;
byId("reset").onclick = () => { byId("scenario").value = ""; onChoose(); };
byId("label").oninput = ({ target }) => { setting.label = target.value; showKept(); };
byId("indicator").onchange = showPaths;
addEventListener("resize", showPaths);
addEventListener("hashchange", openLink);
openLink();
