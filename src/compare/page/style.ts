export const STYLE = `
:root { color-scheme: light dark; --ink: #1c2128; --faint: #616a75; --line: #d8dde3; --paper: #fff; --tint: #f4f6f8; --bad: #b3261e; --bad-tint: #fdeceb; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e8ec; --faint: #9aa4af; --line: #39414a; --paper: #15191e; --tint: #1e242b; --bad: #ff8a80; --bad-tint: #3a1f1d; }
}
body { margin: 0; background: var(--paper); color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
main { max-width: 1200px; margin: 0 auto; padding: 24px 20px 60px; }
h1 { font-size: 24px; margin: 0 0 4px; }
h2 { font-size: 17px; margin: 28px 0 8px; }
p { margin: 4px 0; }
.note, .unsolved { color: var(--faint); }
.note { font-size: 13px; overflow-wrap: anywhere; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 10px; text-align: right; white-space: nowrap; border-bottom: 1px solid var(--line); }
thead th { background: var(--tint); }
th:first-child, td:first-child, .left { text-align: left; }
#tasks td:first-child { white-space: normal; overflow-wrap: anywhere; min-width: 16em; unicode-bidi: plaintext; }
tbody tr:hover { background: var(--tint); }
th button { all: unset; cursor: pointer; }
th button:focus-visible { outline: 2px solid; }
th[aria-sort=ascending] button::after { content: " \\25B2"; font-size: 10px; }
th[aria-sort=descending] button::after { content: " \\25BC"; font-size: 10px; }
.best { font-weight: 650; }
.wrong, .disputed { color: var(--bad); background: var(--bad-tint); font-weight: 650; }
.swatch { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; }
#disagreements article { margin: 8px 0; padding: 8px 14px; border-left: 4px solid var(--bad); background: var(--bad-tint); overflow-wrap: anywhere; }
#disagreements ul { margin: 4px 0; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)); gap: 0 36px; }
.plots svg { --plot-background: var(--paper); width: 100%; height: auto; font-size: 12px; }
.controls { display: flex; flex-wrap: wrap; gap: 6px 16px; align-items: center; min-height: 32px; margin: 6px 0; font-size: 14px; }
input, select, #more { font: inherit; padding: 3px 6px; }
`;
