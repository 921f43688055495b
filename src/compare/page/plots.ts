import { dot, line, plot, ruleX, ruleY, type ScaleOptions, text } from "@observablehq/plot";
import { VERDICT_COLOURS, cactusPoints, floorOf, scatterPoints, ticksOf } from "../plot-data.ts";
import { isFinished, type Report, type Row } from "../scores.ts";
import { element, labelled, select, solverLabel } from "./dom.ts";

const SIZE = { width: 560, height: 440, marginLeft: 52, marginBottom: 42, marginTop: 28 };

export function cactus({ solvers, limits }: Report, all: readonly Row[]): HTMLElement {
  const rows = all.filter(isFinished);
  const floor = floorOf(rows, limits.seconds);
  const points = cactusPoints(solvers, rows, floor);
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
  const points = scatterPoints(solvers, rows, [across, up], floor, unsolved);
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
