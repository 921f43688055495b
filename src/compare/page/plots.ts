import { dot, line, plot, ruleX, ruleY, type ScaleOptions, text } from "@observablehq/plot";
import { isFinished, type JudgedRun, type Report, type Row } from "../scores.ts";
import { colourOf, element, labelled, select, solverLabel } from "./dom.ts";

const SIZE = { width: 560, height: 440, marginLeft: 52, marginBottom: 42, marginTop: 28 };
const SHORTEST_SECONDS = 0.001;
const VERDICT_COLOURS = { sat: "#1fa6a6", unsat: "#a463f2", unsolved: "#7d8590" };

/** The power of ten at or below the fastest solved run. */
function floorOf(rows: readonly Row[], limit: number): number {
  const walls = rows.flatMap(row => row.runs.flatMap(run => (run?.judgement === "solved" ? [run.wall] : [])));
  return (
    10 **
    Math.floor(
      Math.log10(
        Math.max(
          SHORTEST_SECONDS,
          walls.reduce((a, b) => Math.min(a, b), limit / 10),
        ),
      ),
    )
  );
}

/** The powers of ten, and the limit in place of one that is too near it. */
function ticksOf(floor: number, limit: number): number[] {
  const first = Math.round(Math.log10(floor));
  const powers = Array.from({ length: Math.floor(Math.log10(limit)) - first + 1 }, (_, step) =>
    Number(`1e${first + step}`),
  );
  return [...powers.filter(power => 1.5 * power < limit), limit];
}

/** For each solver, the times of the tasks that it solved, in rising order. */
export function cactus({ solvers, limits }: Report, all: readonly Row[]): HTMLElement {
  const rows = all.filter(isFinished);
  const floor = floorOf(rows, limits.seconds);
  const points = solvers.flatMap((solver, column) =>
    rows
      .filter(row => row.runs[column]!.judgement === "solved")
      .map(row => ({ task: row.name, seconds: Math.max(floor, row.runs[column]!.wall) }))
      .sort((a, b) => a.seconds - b.seconds)
      .map((point, index) => ({ ...point, count: index + 1, solver: solver.name, colour: colourOf(column) })),
  );
  const most = points.reduce((highest, point) => Math.max(highest, point.count), 1);
  const figure = plot({
    ...SIZE,
    ariaLabel: "cactus plot",
    grid: true,
    color: { type: "identity" },
    x: { label: "tasks solved", domain: [0, most], insetRight: 8, ticks: Math.min(most, 10), tickFormat: "d" },
    y: {
      label: "wall seconds",
      type: "log",
      domain: [floor, limits.seconds * 1.2],
      ticks: ticksOf(floor, limits.seconds),
      tickFormat: String,
    },
    marks: [
      ruleY([limits.seconds], { strokeDasharray: "4 4", strokeOpacity: 0.5 }),
      line(points, { x: "count", y: "seconds", z: "solver", stroke: "colour" }),
      dot(points, {
        x: "count",
        y: "seconds",
        fill: "colour",
        r: 2.5,
        tip: true,
        title: point => `${point.solver}: ${point.seconds} s\n${point.task}`,
      }),
    ],
  });
  return element("section", { id: "cactus" }, [
    element("h2", {}, ["Tasks solved within a time"]),
    element(
      "div",
      { class: "controls" },
      solvers.map((solver, column) => solverLabel(solver.name, column)),
    ),
    figure,
    element("p", { class: "note" }, ["Lower and further right is better. The dashed line is the time limit."]),
  ]);
}

function scatterFigure({ solvers, limits }: Report, rows: readonly Row[], across: number, up: number): Element {
  const floor = floorOf(rows, limits.seconds);
  const unsolved = limits.seconds * 2;
  const place = (run: JudgedRun): number => (run.judgement === "solved" ? Math.max(floor, run.wall) : unsolved);
  const points = rows.flatMap(({ name, runs }) => {
    const [x, y] = [runs[across], runs[up]];
    if (!x || !y) return [];
    const verdict = [x, y].find(run => run.judgement === "solved")?.outcome as "sat" | "unsat" | undefined;
    const lines = [across, up].map(
      column => `${solvers[column].name}: ${runs[column]!.outcome}, ${runs[column]!.wall} s`,
    );
    return [
      { x: place(x), y: place(y), colour: VERDICT_COLOURS[verdict ?? "unsolved"], title: [name, ...lines].join("\n") },
    ];
  });
  const axis = (column: number): ScaleOptions => ({
    label: `${solvers[column].name}, wall seconds`,
    type: "log",
    domain: [floor, unsolved * 1.3],
    ticks: ticksOf(floor, limits.seconds),
    tickFormat: String,
  });
  const limitStyle = { strokeDasharray: "4 4", strokeOpacity: 0.5 };
  const hint = { fillOpacity: 0.6 };
  return plot({
    ...SIZE,
    ariaLabel: "scatter plot",
    grid: true,
    color: { type: "identity" },
    x: axis(across),
    y: axis(up),
    marks: [
      line(
        [
          [floor, floor],
          [unsolved, unsolved],
        ],
        { strokeOpacity: 0.4, strokeWidth: 1 },
      ),
      ruleX([limits.seconds], limitStyle),
      ruleY([limits.seconds], limitStyle),
      text([[floor, limits.seconds]], {
        ...hint,
        text: () => `${solvers[across].name} is faster`,
        textAnchor: "start",
        dx: 8,
        dy: 14,
      }),
      text([[limits.seconds, floor]], {
        ...hint,
        text: () => `${solvers[up].name} is faster`,
        textAnchor: "end",
        dx: -8,
        dy: -12,
      }),
      dot(points, {
        x: "x",
        y: "y",
        stroke: "colour",
        fill: "colour",
        fillOpacity: 0.3,
        r: 4,
        tip: true,
        title: "title",
      }),
    ],
  });
}

/** `chosen` holds the two columns, and outlives a change of track. */
export function scatter(report: Report, rows: readonly Row[], chosen: [number, number]): HTMLElement {
  const names = report.solvers.map(solver => solver.name);
  const holder = element("div");
  const draw = (): void => {
    [chosen[0], chosen[1]] = [across.selectedIndex, up.selectedIndex];
    holder.replaceChildren(scatterFigure(report, rows, chosen[0], chosen[1]));
  };
  const [across, up] = [select("across", names, chosen[0], draw), select("up", names, chosen[1], draw)];
  draw();
  const legend = Object.entries(VERDICT_COLOURS).map(([word, colour]) =>
    element("span", {}, [element("span", { class: "swatch", style: `background: ${colour}` }), word]),
  );
  return element("section", { id: "scatter" }, [
    element("h2", {}, ["Task by task"]),
    element("div", { class: "controls" }, [labelled("x", across), labelled("y", up), ...legend]),
    holder,
    element("p", { class: "note" }, ["A task that a solver did not solve lies beyond its dashed line."]),
  ]);
}
