// What a factory checks by itself.
import { deduplicate, ewma, expanding, filter, lag, rolling } from "fe-stream";

rolling({ window: [10, "5m", "1h30m", "1.5s", "250ms"], functions: ["rows", "median", "p99.9", "MEAN"], keyTtl: "7d" });
expanding({ functions: "skew" });
ewma({ halfLife: "1w" });
deduplicate({ window: 100 });

// @ts-expect-error: no such unit
rolling({ window: "5min" });
// @ts-expect-error: no unit
rolling({ window: [10, "5"] });
// @ts-expect-error: no amount
lag({ keyTtl: "h" });
// @ts-expect-error: a space
ewma({ halfLife: "1 h" });
// @ts-expect-error: no such function
rolling({ window: 3, functions: ["mean", "maen"] });
// @ts-expect-error: only Expanding has it
rolling({ window: 3, functions: "skew" });
// @ts-expect-error: no such option
lag({ columns: "x", period: 2 });
// @ts-expect-error: no such option within another
filter({ where: [{ column: "x", op: "eq", value: 1, valeu: 2 }] });
