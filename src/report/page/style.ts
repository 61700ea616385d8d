import { html } from "./markup.js";

export const STYLE = html`
  :root {
    color-scheme: light dark;
    --page: #f5f6f8; --card: #fff; --line: #dde1e7; --text: #1b2330; --muted: #5d6878; --faint: #b4bcc8;
    --before: #4577c2; --after: #12917e; --mark: #d9580d; --ink: var(--before);
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --page: #11151c; --card: #1a202a; --line: #2e3745; --text: #e4e8ee; --muted: #9aa6b6; --faint: #566274;
      --before: #6f9fe8; --after: #3cc2ab; --mark: #ff9a4d;
    }
  }
  * { box-sizing: border-box; }
  body {
    max-width: 1248px; margin: 0 auto; padding: 24px; background: var(--page); color: var(--text);
    font: 14px/1.45 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; font-variant-numeric: tabular-nums;
  }
  h1, h3, p, dl, dd, figure { margin: 0; }
  h1 { font-size: 26px; line-height: 1.2; }
  h2 { margin: 26px 0 10px; font-size: 17px; }
  h3 { font-size: 14px; }
  h1, h3, p, dd, dt, li, figcaption { overflow-wrap: anywhere; }
  a { color: inherit; }
  dt, th, summary, .note, .type, .tag { color: var(--muted); }
  .note, .tag, .warning { font-size: 12px; }
  main > .note { margin: 8px 0; }
  .warning { color: var(--mark); }
  footer { margin-top: 28px; }
  .before { --ink: var(--before); }
  .after { --ink: var(--after); }
  .now { --ink: var(--mark); }
  .key { color: var(--ink); }
  .verdict { font-size: 12px; color: var(--muted); white-space: nowrap; }
  .slight { color: var(--mark); }
  .shifted, .absent { padding: 0 8px; border-radius: 9px; background: var(--mark); color: var(--card); font-weight: 600; }

  .top, .totals { display: flex; flex-wrap: wrap; gap: 8px 36px; justify-content: space-between; align-items: end; }
  .totals dt { font-size: 12px; }
  .totals dd { font-size: 20px; font-weight: 600; }

  .cards { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); gap: 12px; }
  .cards > *, .step, .scroll { border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
  .cards:has(.family) { grid-auto-flow: dense; }
  .family { display: grid; grid-template-columns: subgrid; }
  .of-2 { grid-column: span 2; }
  .of-3 { grid-column: span 3; }
  .of-4 { grid-column: span 4; }
  .card { position: relative; display: flex; flex-direction: column; gap: 6px; min-width: 0; padding: 12px 14px; }
  .family > :nth-child(2)::before { content: "→"; position: absolute; left: -15px; top: 58px; color: var(--muted); font-size: 18px; }
  .card header { display: flex; gap: 8px; justify-content: space-between; align-items: baseline; }
  .card header h3 { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .type { font-size: 12px; }
  .plot { min-height: 104px; }
  .card dl { display: grid; grid-template-columns: 1fr 1fr; gap: 0 14px; font-size: 12px; }
  .card dl div { display: flex; gap: 6px; justify-content: space-between; white-space: nowrap; }
  .card dl .long { grid-column: span 2; }
  .tag { margin-top: auto; }
  .aside { justify-content: center; text-align: center; color: var(--muted); font-size: 12px; }

  .chart { display: block; max-width: 100%; height: auto; overflow: visible; color: var(--muted); font: inherit; font-size: 11px; }
  .chart text { white-space: pre; }
  .chart rect:has(title):hover { opacity: 0.7; }

  .step { display: grid; grid-template-columns: 290px minmax(0, 1fr); gap: 12px 28px; margin-top: 12px; padding: 16px; }
  .step:has(.learning:empty) { display: block; }
  .about > * + * { margin-top: 6px; }
  .badge { display: inline-block; min-width: 22px; margin-right: 8px; border-radius: 11px; background: var(--text); color: var(--card); font-size: 12px; line-height: 22px; text-align: center; }
  .terms { display: grid; grid-template-columns: fit-content(35%) minmax(0, 1fr); gap: 2px 12px; font-size: 12px; }
  .figures { display: flex; flex-wrap: wrap; gap: 16px 36px; }
  figure { max-width: 100%; }
  figure .note { margin-top: 4px; }
  figcaption { margin-bottom: 4px; font-size: 13px; font-weight: 600; }
  .rules ol { max-height: 300px; margin: 0; padding-left: 28px; overflow: auto; font: 12px/1.6 ui-monospace, monospace; }
  .rules li::marker { color: var(--muted); }
  .step .cards { grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)); }

  details { margin-top: 8px; }
  details:first-child { margin-top: 0; }
  summary { font-size: 12px; cursor: pointer; }
  summary + * { margin-top: 6px; }
  .scroll { width: fit-content; max-width: 100%; max-height: 640px; overflow: auto; }
  table { border-collapse: collapse; font-size: 12px; white-space: nowrap; }
  th, td { padding: 5px 12px; text-align: left; }
  th { position: sticky; top: 0; background: var(--card); font-weight: 600; }
  td { border-top: 1px solid var(--line); }
  .figure { text-align: right; }

  @media (max-width: 1000px) {
    .cards { grid-template-columns: repeat(2, minmax(0, 1fr)); }
    .of-3, .of-4 { grid-column: span 2; }
    .step { grid-template-columns: minmax(0, 1fr); }
  }
  @media (max-width: 560px) {
    body { padding: 12px; }
    .cards { grid-template-columns: minmax(0, 1fr); }
    .family { grid-column: auto; }
    .family > :nth-child(2)::before { content: "↓"; left: 50%; top: -18px; }
  }
  @media print {
    .card, figure { break-inside: avoid; }
  }
`;
