// A budget as people type it: 12.5, 15,5, KES 50, 50 bn or 500 million. NaN if it could mean two things.
function typedShillings(text) {
  const found = /^(?:kes|kshs?)?\.? *(\d+(?:\.\d+|,\d{1,2})?) *(b|bn|billion|m|million)?$/i.exec(text.trim());
  return found ? Number(found[1].replace(",", ".")) * (/^m/i.test(found[2] ?? "") ? 1e6 : 1e9) : NaN;
}

const inBillions = (usd) => plain(Number((usd * data.kes_per_usd / 1e9).toPrecision(6)));

// What is wrong with one box's text, or "".
function budgetProblem({ control, label }, text, usd) {
  if (!text.trim() || isAllowed(control, usd)) return "";
  const remedy = Number.isNaN(usd) ? "Give it in billions of shillings, as in 12.5."
    : `Give 0, or from ${money(2 * LEAST_SPENDING_USD, "KES")} to ${money(0.95 * MOST_SPENDING_USD, "KES")}, in billions of shillings.`;
  return `The budget from ${label} cannot be \u201c${text.trim()}\u201d. ${remedy}`;
}
