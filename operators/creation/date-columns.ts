import {
  columnOptions,
  dateOptions,
  guardGaps,
  keepOriginal,
  type NumberColumn,
  type Options,
  type StepContext,
  TRAITS,
} from "../../src/core/contract/index.js";

export const dateColumnOptions = {
  ...columnOptions("the datetime ones, or the pipeline's time if there is no other"),
  ...dateOptions,
  ...keepOriginal,
};

/** The pipeline's time is never picked beside other dates. Where it is the only one, nothing else can be meant. */
export function dateColumns(
  step: StepContext,
  { columns, missing }: Options<typeof dateColumnOptions>,
  except: readonly string[] = [],
): NumberColumn[] {
  const time = step.timeName === undefined ? undefined : step.find(step.timeName);
  const excepted = except.map((name) => step.column(name));
  const others = (columns === undefined ? step.everyColumn() : []).filter(
    (column) => TRAITS[column.type].isTime && column !== time && !excepted.includes(column),
  );
  if (columns === undefined && others.length === 0 && time !== undefined && !excepted.includes(time))
    return guardGaps(step, [step.time()], missing);
  return step.times(step.choose("datetime", except));
}
