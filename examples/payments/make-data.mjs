// Makes up a month of card payments, and the table of the cards. Nothing in them is real.
//   node make-data.mjs [PAYMENTS]     writes payments.csv and cards.csv into the working folder
import { writeFileSync } from "node:fs";

const count = Number(process.argv[2] ?? 20_000);
const [SECOND, DAY] = [1000, 86_400_000];
const START = Date.UTC(2025, 0, 1);
const CARDS = 300;

let seed = 7;
function random() {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
}
const below = (limit) => Math.floor(random() * limit);
const iso = (time) => new Date(time).toISOString();

/** Half of the cards get a higher limit in the middle of the month. */
const cards = Array.from({ length: CARDS }, (_, i) => [
  `c${i},${iso(START - DAY)},${500 * (1 + below(4))}`,
  ...(i % 2 === 0 ? [`c${i},${iso(START + 15 * DAY)},5000`] : []),
]).flat();

/** A stolen card pays a few times within minutes, and mostly in the first three shops. */
const payments = [];
for (let time = START; payments.length < count; time += SECOND * (1 + below((60 * DAY) / SECOND / count))) {
  const [card, fraud] = [`c${below(CARDS)}`, random() < 0.015 ? 1 : 0];
  for (let burst = fraud ? 2 + below(4) : 1; burst > 0; burst--) {
    time += SECOND * (1 + below(30));
    const shop = `s${below(fraud && random() < 0.7 ? 3 : 40)}`;
    const amount = (5 + random() ** 3 * (fraud ? 600 : 300)).toFixed(2);
    payments.push(
      `p${payments.length},${iso(time)},${card},${shop},${amount},${fraud},${iso(time + DAY + below(2 * DAY))}`,
    );
  }
}

writeFileSync("cards.csv", `card,since,limit\n${cards.join("\n")}\n`);
writeFileSync("payments.csv", `id,time,card,shop,amount,fraud,known_at\n${payments.slice(0, count).join("\n")}\n`);
