// The Runge-Kutta loop of kernel.ll.in, for a browser. javascript.py writes what it calls.
const size = slopes.length;
const state = new Float64Array(size);
const sum = new Float64Array(size);

function setInputs(values) {
  memory.set(values, inputsAt);
  setTimed();
}

// Finds the slope at the trial in memory, adds it to the sum, and goes on to the next trial.
function stage(ahead, weight) {
  setMoving();
  setSlopes();
  for (let row = 0; row < size; row++) {
    memory[stateAt + row] = state[row] + ahead * slopes[row];
    sum[row] += weight * slopes[row];
  }
}

function isSound() {
  for (let row = 0; row < states; row++) {
    if (!(state[row] >= 0 && state[row] < Infinity)) return false;
  }
  return true;
}

function report(year, midYear) {
  setMoving();
  setOutputs();
  for (let row = 0; row < outputs.length; row++) {
    if (isMidYear[row] === midYear) year[row] = outputs[row];
  }
}

// `inputs` has the start, middle and end of each step, from a 1 January.
// Returns each year's outputs, or null if the solution went negative or overflowed.
function solve(parameters, start, inputs, stepsPerYear) {
  const step = 1 / stepsPerYear;
  const years = [];
  memory.set(parameters);
  setConstants();
  state.set(start);
  for (let first = 0; first < inputs.length; first += stepsPerYear) {
    const year = new Array(outputs.length).fill(NaN);
    state.fill(0, states);
    memory.set(state, stateAt);
    for (let done = 1; done <= stepsPerYear; done++) {
      const [before, middle, end] = inputs[first + done - 1];
      sum.set(state);
      setInputs(before);
      stage(step / 2, step / 6);
      setInputs(middle);
      stage(step / 2, step / 3);
      stage(step, step / 3);
      setInputs(end);
      stage(0, step / 6);
      state.set(sum);
      memory.set(state, stateAt);
      if (!isSound()) return null;
      if (2 * done === stepsPerYear) report(year, true);
    }
    report(year, false);
    if (!year.every(Number.isFinite)) return null;
    years.push(year);
  }
  return years;
}
