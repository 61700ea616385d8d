import { type Columns, type Row, requireRows } from "../dataset.js";
import { centerColumns } from "../standardize.js";
import { addScaled, dot, sum } from "../vectors.js";
import { type LinearModel, predictLinear } from "./linear.js";
import { type ConvexFunction, minimize } from "./newton.js";

interface LogisticModel {
  /** For two classes, one: the log-odds of class 1. For more, one a class. */
  readonly logits: readonly LinearModel[];
}

interface LogisticOptions {
  /** 2 by default. */
  readonly classes?: number;
  /** 1 by default; scikit-learn's C is its inverse. */
  readonly penalty?: number;
}

/**
 * Minimises the summed log loss plus `penalty` / 2 times the sum of the squared coefficients, leaving
 * the intercepts free. More than two classes are fitted together, as a multinomial model.
 */
export function fitLogistic(columns: Columns, target: Float64Array, options: LogisticOptions = {}): LogisticModel {
  const { classes = 2, penalty = 1 } = options;
  requireRows(target.length);
  const { means, centered } = centerColumns(columns);
  const design = [...centered, new Float64Array(target.length).fill(1)];
  const outputs = classes > 2 ? classes : 1;
  const solution = minimize(new LogLoss(design, target, outputs, penalty), new Float64Array(outputs * design.length));
  const logits = Array.from({ length: outputs }, (_, output) => {
    const start = output * design.length;
    const coefficients = solution.slice(start, start + columns.length);
    return { coefficients, intercept: solution[start + columns.length] - dot(coefficients, means) };
  });
  return { logits };
}

/** Writes each class's probability to `into`, and returns that. */
export function logisticProbabilities({ logits }: LogisticModel, row: Row, into: Float64Array): Float64Array {
  const first = into.length - logits.length;
  into[0] = 0;
  for (let output = 0; output < logits.length; output++) into[first + output] = predictLinear(logits[output], row);
  softmax(into);
  return into;
}

export const sigmoid = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/** ln(1 + e^x), without overflow. */
export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** Turns scores into probabilities in place, and returns the logarithm of the sum of their exponentials. */
function softmax(scores: Float64Array): number {
  let greatest = scores[0];
  for (let i = 1; i < scores.length; i++) greatest = Math.max(greatest, scores[i]);
  for (let i = 0; i < scores.length; i++) scores[i] = Math.exp(scores[i] - greatest);
  const total = sum(scores);
  for (let i = 0; i < scores.length; i++) scores[i] /= total;
  return greatest + Math.log(total);
}

/** The parameters run output by output, one for each column of the design, whose last column is the intercept's. */
class LogLoss implements ConvexFunction {
  /** The class of the first output: of two classes, class 0 has none and scores 0. */
  private readonly firstClass: number;
  private readonly squaredDesign: Columns;
  private readonly probabilities: Float64Array[];
  /** One value for each output and row, reused from call to call. */
  private readonly work: Float64Array[];
  private point: Float64Array = new Float64Array(0);

  constructor(
    private readonly design: Columns,
    private readonly target: Float64Array,
    outputs: number,
    private readonly penalty: number,
  ) {
    this.firstClass = outputs === 1 ? 1 : 0;
    this.squaredDesign = design.map((column) => column.map((x) => x * x));
    this.probabilities = Array.from({ length: outputs }, () => new Float64Array(target.length));
    this.work = this.probabilities.map((column) => column.slice());
  }

  evaluate(point: Float64Array): number {
    const { target, probabilities, work, firstClass } = this;
    this.point = point;
    this.project(point);
    let loss = point.reduce((total, x, i) => total + (this.penaltyOf(i) * x * x) / 2, 0);
    const scores = new Float64Array(firstClass + work.length);
    for (let i = 0; i < target.length; i++) {
      scores[0] = 0;
      for (let output = 0; output < work.length; output++) scores[firstClass + output] = work[output][i];
      const own = scores[target[i]];
      loss += softmax(scores) - own;
      for (let output = 0; output < work.length; output++) probabilities[output][i] = scores[firstClass + output];
    }
    return loss;
  }

  gradient(): Float64Array {
    for (const [output, shares] of this.probabilities.entries()) {
      const label = this.firstClass + output;
      for (let i = 0; i < shares.length; i++) this.work[output][i] = shares[i] - (this.target[i] === label ? 1 : 0);
    }
    return this.gather(this.design, this.point);
  }

  hessianDiagonal(): Float64Array {
    for (const [output, shares] of this.probabilities.entries()) {
      for (let i = 0; i < shares.length; i++) this.work[output][i] = shares[i] * (1 - shares[i]);
    }
    return this.gather(this.squaredDesign, new Float64Array(this.point.length).fill(1));
  }

  hessianTimes(direction: Float64Array): Float64Array {
    const { probabilities, work } = this;
    this.project(direction);
    for (let i = 0; i < this.target.length; i++) {
      let mean = 0;
      for (let output = 0; output < work.length; output++) mean += probabilities[output][i] * work[output][i];
      for (let output = 0; output < work.length; output++) {
        work[output][i] = probabilities[output][i] * (work[output][i] - mean);
      }
    }
    return this.gather(this.design, direction);
  }

  private penaltyOf(parameter: number): number {
    return (parameter + 1) % this.design.length === 0 ? 0 : this.penalty;
  }

  /** Sets `work` to the design times the parameters. */
  private project(parameters: Float64Array): void {
    const { design, work } = this;
    for (const scores of work) scores.fill(0);
    for (let i = 0; i < parameters.length; i++) {
      addScaled(work[Math.floor(i / design.length)], design[i % design.length], parameters[i]);
    }
  }

  /** The transposed columns times `work`, plus the penalty times `parameters`. */
  private gather(columns: Columns, parameters: Float64Array): Float64Array {
    return parameters.map(
      (x, i) => dot(columns[i % columns.length], this.work[Math.floor(i / columns.length)]) + this.penaltyOf(i) * x,
    );
  }
}
