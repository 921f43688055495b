import type { JudgedRun, Report, Row } from "../scores.ts";
import { element, labelled, select } from "./dom.ts";

interface Column {
  readonly title: string;
  readonly isText?: boolean;
  readonly key: (row: Row) => string | number;
  readonly cell: (row: Row) => HTMLElement;
}

/** A competition has tens of thousands of tasks, more than a browser lays out quickly. */
const PAGE_ROWS = 500;

const solvedBy = (row: Row): number => row.runs.filter(run => run?.judgement === "solved").length;

function runCell(run: JudgedRun | null, row: Row): HTMLElement {
  if (!run) return element("td", { class: "unsolved" }, ["not run"]);
  const fastest =
    run.judgement === "solved" && row.runs.every(other => other?.judgement !== "solved" || other.wall >= run.wall);
  const mark = run.judgement === "wrong" || run.judgement === "disputed" ? ` (${run.judgement})` : "";
  const title = [`CPU ${run.cpu} s`, run.megabytes === null ? null : `${run.megabytes} MB`, run.detail]
    .filter(part => part !== null)
    .join("\n");
  return element("td", { class: `${run.judgement}${fastest ? " best" : ""}`, title }, [
    `${run.outcome}${mark} ${run.wall.toFixed(2)} s`,
  ]);
}

function columnsOf({ solvers, tasks, limits }: Report): Column[] {
  const words = (title: string, key: (row: Row) => string): Column => ({
    title,
    key,
    isText: true,
    cell: row => element("td", { class: "left" }, [key(row)]),
  });
  return [
    words("task", row => row.name),
    ...(tasks.some(row => row.track !== null) ? [words("track", row => row.track ?? "")] : []),
    words("expected", row => row.expected ?? ""),
    ...solvers.map(({ name }, column): Column => ({
      title: name,
      key: ({ runs }) =>
        (runs[column]?.judgement === "solved" ? 0 : 2 * limits.seconds) + (runs[column]?.wall ?? 2 * limits.seconds),
      cell: row => runCell(row.runs[column], row),
    })),
    ...solvers.flatMap(({ name }, column) =>
      tasks.some(row => row.runs[column]?.decided) ? [words(`${name}: method`, row => methodOf(row.runs[column]))] : [],
    ),
  ];
}

function methodOf(run: JudgedRun | null): string {
  if (!run?.decided) return "";
  const { method, dimension, certified } = run.decided;
  return [method, dimension !== null && `dimension ${dimension}`, certified ? "certified" : "not certified"]
    .filter(Boolean)
    .join(", ");
}

/** The table keeps its order and filters when `show` gives it other rows. */
export function taskTable(report: Report): { node: HTMLElement; show: (rows: readonly Row[]) => void } {
  const columns = columnsOf(report);
  const kinds: [string, (row: Row) => boolean][] = [
    ["all tasks", () => true],
    ["disagreements", row => row.disagreement],
    ["solved by none", row => solvedBy(row) === 0],
    ["solved by some, not all", row => solvedBy(row) > 0 && solvedBy(row) < row.runs.length],
    ...report.solvers.flatMap(({ name }, column): [string, (row: Row) => boolean][] => [
      [`solved only by ${name}`, row => solvedBy(row) === 1 && row.runs[column]?.judgement === "solved"],
      [`not solved by ${name}`, row => row.runs[column]?.judgement !== "solved"],
    ]),
  ];
  let rows: readonly Row[] = [];
  let order: { column: Column; sign: number } | undefined;

  const draw = (limit = PAGE_ROWS): void => {
    const needle = search.value.toLowerCase();
    const matching = rows.filter(row => row.name.toLowerCase().includes(needle) && kinds[kind.selectedIndex][1](row));
    if (order) {
      const {
        column: { key },
        sign,
      } = order;
      matching.sort((a, b) => (key(a) < key(b) ? -sign : key(a) > key(b) ? sign : 0));
    }
    body.replaceChildren(
      ...matching.slice(0, limit).map(row =>
        element(
          "tr",
          {},
          columns.map(column => column.cell(row)),
        ),
      ),
    );
    count.textContent = `${matching.length} of ${rows.length}`;
    more.hidden = matching.length <= limit;
    more.onclick = () => draw(limit + PAGE_ROWS);
    headers.forEach((header, index) => {
      header.setAttribute(
        "aria-sort",
        order?.column !== columns[index] ? "none" : order.sign > 0 ? "ascending" : "descending",
      );
    });
  };

  const search = element("input", { id: "filter", type: "search", placeholder: "part of a name" });
  search.addEventListener("input", () => draw());
  const kind = select(
    "kind",
    kinds.map(([title]) => title),
    0,
    () => draw(),
  );
  const [body, count, more] = [
    element("tbody"),
    element("span", { id: "count", class: "note" }),
    element("button", { id: "more" }, ["Show more"]),
  ];
  const headers = columns.map(column => {
    const button = element("button", {}, [column.title]);
    button.addEventListener("click", () => {
      order = { column, sign: order?.column === column ? -order.sign : 1 };
      draw();
    });
    return element("th", column.isText ? { class: "left" } : {}, [button]);
  });
  const node = element("section", { id: "tasks" }, [
    element("h2", {}, ["Tasks"]),
    element("div", { class: "controls" }, [labelled("Filter", search), labelled("Show", kind), count]),
    element("div", { class: "scroll" }, [
      element("table", {}, [element("thead", {}, [element("tr", {}, headers)]), body]),
    ]),
    element("p", {}, [more]),
  ]);
  return {
    node,
    show(shown) {
      rows = shown;
      draw();
    },
  };
}
