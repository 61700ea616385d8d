import * as z from "zod";
import { defineOperator, is, sampleOptions, ValueSample } from "../../src/core/contract/index.js";
import { fitRobustEllipsoid, mahalanobis } from "../../src/models/decomposition/robust-covariance.js";
import { Random } from "../../src/stats/sampling/random.js";
import { actionOptions, around, type Bounds, boundColumns, checkAction, tailOption } from "./actions.js";
import { contaminationOption, scoreRows, splitByScore, WHOLE_ROWS } from "./scores.js";

/** In one column the envelope is an interval about the robust centre. */
function envelopeOf(values: Float64Array, contamination: number, random: Random): Bounds {
  if (values.length === 0) return around(Number.NaN, 0);
  const [center] = fitRobustEllipsoid([values], random).center;
  const distances = values.map((x) => Math.abs(x - center));
  const { threshold, inliers } = splitByScore([values], distances, contamination);
  // Rounding must not put a value that is on a bound beyond it.
  const { lower, upper } = around(center, threshold);
  return { lower: Math.min(lower, inliers[0].lower), upper: Math.max(upper, inliers[0].upper) };
}

export const ellipticEnvelope = defineOperator({
  name: "EllipticEnvelope",
  summary: "Finds the values, or whole rows, that lie far from a robust fit of one normal cloud.",
  notes: `The centre and covariance are those of the rows near the tightest half of the sample: the reweighted minimum covariance
determinant. The score is the Mahalanobis distance.

By default each column is on its own, with bounds at equal distances from its centre and the flag \`{column}_outlier\`.
With \`joint\`, correlations count too, and the sample needs more rows than columns. ${WHOLE_ROWS}`,
  learns: "sample",
  options: {
    ...actionOptions("flag"),
    ...contaminationOption(0.01),
    joint: z.boolean().default(false).describe("Judge whole rows, not each column on its own."),
    ...tailOption,
    ...sampleOptions(),
  },
  validate: (options) =>
    options.joint && options.tail !== "both"
      ? "tail is for single columns: a whole row has no left or right. Leave out tail or joint."
      : checkAction(options),
  example: {
    params: { joint: true, contamination: 0.1 },
    input: ["height,weight", "150,50", "160,61", "170,69", "175,76", "180,80", "190,91", "155,88"],
    output: [
      "height,weight,outlier",
      "150,50,0",
      "160,61,0",
      "170,69,0",
      "175,76,0",
      "180,80,0",
      "190,91,0",
      "155,88,1",
    ],
  },
  create(step, options) {
    if (!options.joint)
      return boundColumns(step, options, {
        summary: () => new ValueSample(options.sampleSize, step.seed),
        fit: (sample) => envelopeOf(sample.values(), options.contamination, new Random(step.seed)),
        refresh: "doubled",
      });
    return scoreRows(step, options, (width) => ({
      fit(columns) {
        const { flat, ...model } = fitRobustEllipsoid(columns, new Random(step.seed));
        if (flat)
          step.warn(
            "in most rows a column is constant or follows from the others, so any row that departs from that scores very high. Leave that column out.",
          );
        return { model };
      },
      form: is.record({ center: is.vector(is.finite, width), factor: is.vector(is.finite, width * width) }),
      scorer: mahalanobis,
      leastRows: width + 1,
      appendsScore: false,
    }));
  },
});
