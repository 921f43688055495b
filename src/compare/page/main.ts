// The script of the HTML report. It runs in the browser, on the report that the page holds as JSON.
import { describeLimits } from "../results.ts";
import { type Report, type Row, score, scoreFolders } from "../scores.ts";
import { FOLDER_CAPTION, describeDisagreement, folderCells, mishaps, plural, scoreColumns } from "../wording.ts";
import { element, labelled, select, solverLabel } from "./dom.ts";
import { cactus, scatter } from "./plots.ts";
import { taskTable } from "./task-table.ts";

function disagreements({ tasks, solvers }: Report): HTMLElement[] {
  const rows = tasks.filter(row => row.disagreement);
  if (rows.length === 0) return [];
  const articles = rows.map(row => {
    const { conclusion, claims } = describeDisagreement(row, solvers);
    return element("article", {}, [
      element("strong", {}, [row.name]),
      `: ${conclusion}`,
      element(
        "ul",
        {},
        claims.map(claim => element("li", {}, [claim])),
      ),
    ]);
  });
  return [
    element("section", { id: "disagreements" }, [
      element("h2", {}, [plural(rows.length, "disagreement")]),
      ...articles,
    ]),
  ];
}

function scoreTable({ solvers, limits }: Report, rows: readonly Row[]): HTMLElement {
  const scores = score(solvers, rows, limits.seconds);
  const columns = scoreColumns(scores);
  const head = element("tr", {}, [
    element("th", {}, ["solver"]),
    ...columns.map(({ title, meaning }) => element("th", { title: meaning }, [title])),
  ]);
  const lines = scores.map((each, index) =>
    element("tr", {}, [
      element("th", { scope: "row" }, [solverLabel(each.name, index)]),
      ...columns.map(({ title, text }) =>
        element("td", title === "wrong" && each.wrong > 0 ? { class: "wrong" } : {}, [text(each)]),
      ),
    ]),
  );
  return element("div", { class: "scroll" }, [
    element("table", { id: "scores" }, [element("thead", {}, [head]), element("tbody", {}, lines)]),
  ]);
}

function mishapSections(report: Report): HTMLElement[] {
  return mishaps(report).map(({ title, items }) =>
    element("details", { class: "mishaps" }, [
      element("summary", {}, [title]),
      element(
        "ul",
        {},
        items.map(item => element("li", {}, [item])),
      ),
    ]),
  );
}

function folderTable({ solvers, limits }: Report, rows: readonly Row[]): HTMLElement[] {
  const [titles, ...lines] = folderCells(scoreFolders(solvers, rows, limits.seconds));
  if (!titles) return [];
  const head = element(
    "tr",
    {},
    titles.map(title => element("th", {}, [title])),
  );
  const body = lines.map(([folder, ...cells]) =>
    element("tr", {}, [element("th", { scope: "row" }, [folder]), ...cells.map(cell => element("td", {}, [cell]))]),
  );
  return [
    element("p", { class: "note" }, [`By folder: ${FOLDER_CAPTION}`]),
    element("div", { class: "scroll" }, [
      element("table", { id: "folders" }, [element("thead", {}, [head]), element("tbody", {}, body)]),
    ]),
  ];
}

function render(report: Report, main: HTMLElement): void {
  const tracks = [...new Set(report.tasks.flatMap(row => row.track ?? []))].sort();
  const [scores, plots, table] = [element("div"), element("div", { class: "plots" }), taskTable(report)];
  const pair: [number, number] = [Math.min(1, report.solvers.length - 1), 0];
  const draw = (): void => {
    const rows = report.tasks.filter(row => track.selectedIndex === 0 || row.track === tracks[track.selectedIndex - 1]);
    scores.replaceChildren(scoreTable(report, rows), ...folderTable(report, rows));
    plots.replaceChildren(cactus(report, rows), ...(report.solvers.length > 1 ? [scatter(report, rows, pair)] : []));
    table.show(rows);
  };
  const track = select("track", ["all", ...tracks], 0, draw);
  const total = plural(report.tasks.length, "task");
  const extent = report.finished < report.tasks.length ? `${report.finished} of ${total} finished` : total;
  main.replaceChildren(
    element("h1", {}, ["Horn solvers compared"]),
    element("p", {}, [`${extent}; each run: ${describeLimits(report.limits)}`]),
    element("p", { class: "note" }, [`${report.machine}; started ${report.started}`]),
    ...disagreements(report),
    ...mishapSections(report),
    element("h2", {}, ["Scores"]),
    ...(tracks.length > 1 ? [element("div", { class: "controls" }, [labelled("Track", track)])] : []),
    scores,
    ...report.solvers.map(({ name, command, version }) =>
      element("p", { class: "note" }, [
        `${name}: `,
        element("code", {}, [command]),
        version === null ? "" : ` (${version})`,
      ]),
    ),
    plots,
    table.node,
  );
  draw();
}

render(JSON.parse(document.getElementById("report")!.textContent) as Report, document.querySelector("main")!);
