// Prints two hours of a made-up shop's access log, the same every time. From 10:40 to 10:43 its checkout is slow and fails.
const START = Date.UTC(2025, 2, 1, 9);
const MINUTE = 60_000;

let state = 1;
/** From 0 to 1, by Park and Miller's generator. */
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}
const below = (limit) => Math.floor(limit * random());

/** Each gives a request, and the seconds that it usually takes. */
const PAGES = [
  () => ["GET /", 0.02],
  () => [`GET /search?q=${below(500)}`, 0.3],
  () => [`GET /birds/${below(9000)}`, 0.05],
  () => ["POST /checkout", 0.15],
];

const lines = [];
for (let time = START; time < START + 120 * MINUTE; time += below(800)) {
  const isScan = random() < 0.02;
  const [request, usual] = isScan ? [`GET /admin/${below(9000)}.php`, 0.002] : PAGES[below(PAGES.length)]();
  const isIncident = request === "POST /checkout" && time >= START + 100 * MINUTE && time < START + 103 * MINUTE;
  const status = isScan ? 404 : random() < (isIncident ? 0.3 : 0.002) ? 502 : 200;
  const seconds = usual * (0.5 + random()) * (isIncident ? 8 : 1);
  const [, day, month, year, clock] = new Date(time).toUTCString().split(" ");
  lines.push(
    `192.0.2.${1 + below(200)} - - [${day}/${month}/${year}:${clock} +0000] "${request} HTTP/1.1" ${status} ` +
      `${500 + below(9000)} "-" "Mozilla/5.0" ${seconds.toFixed(3)}`,
  );
}
console.log(lines.join("\n"));
