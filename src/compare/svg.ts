// The plots as files for a paper: plain shapes and text, with no style sheet or script. The page's library needs a browser.
import { VERDICT_COLOURS, cactusPoints, colourOf, floorOf, scatterPoints, ticksOf } from "./plot-data.ts";
import { isFinished, type Report } from "./scores.ts";
import { printable } from "./terminal.ts";

const WIDTH = 480;
const HEIGHT = 420;
const FRAME = { left: 60, right: 466, top: 14, bottom: 372 };
const LEGEND_ROW = 16;
/** Solvers differ in these too, for print in grey. */
const DASHES = ["none", "7 3", "2 2", "9 3 2 3"];
const LIMIT_LINE = 'stroke="#666" stroke-dasharray="4 4"';

interface Axis {
  readonly label: string;
  readonly ticks: readonly number[];
  /** From 0 to 1. */
  place(value: number): number;
}

type Point = readonly [x: number, y: number];

/** XML has no way to write most control characters, nor these two code points. */
function escaped(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[<>&"']/g, character => `&#${character.charCodeAt(0)};`);
}

function secondsAxis(label: string, floor: number, limit: number, top: number): Axis {
  return { label, ticks: ticksOf(floor, limit), place: value => Math.log(value / floor) / Math.log(top / floor) };
}

function countAxis(most: number): Axis {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(most / 8)));
  const step = [1, 2, 5, 10].map(factor => factor * power).find(each => most / each <= 8)!;
  const ticks = Array.from({ length: Math.floor(most / step) + 1 }, (_, i) => i * step);
  return { label: "tasks solved", ticks, place: value => value / (most * 1.03) };
}

class Figure {
  private readonly shapes: string[] = [];
  private legendRows = 0;

  constructor(
    private readonly across: Axis,
    private readonly up: Axis,
  ) {
    const { left, right, top, bottom } = FRAME;
    for (const tick of across.ticks) {
      this.vertical(tick, 'stroke="#ddd"');
      this.text(`x="${this.x(tick)}" y="${bottom + 16}" text-anchor="middle"`, String(tick));
    }
    for (const tick of up.ticks) {
      this.horizontal(tick, 'stroke="#ddd"');
      this.text(`x="${left - 6}" y="${this.y(tick) + 4}" text-anchor="end"`, String(tick));
    }
    this.shapes.push(`<path d="M${left} ${top}H${right}V${bottom}H${left}Z" fill="none" stroke="#000"/>`);
    this.text(`x="${(left + right) / 2}" y="${HEIGHT - 10}" text-anchor="middle"`, across.label);
    this.text(`transform="translate(16 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle"`, up.label);
  }

  vertical(x: number, style: string): void {
    this.shapes.push(`<path d="M${this.x(x)} ${FRAME.top}V${FRAME.bottom}" ${style}/>`);
  }

  horizontal(y: number, style: string): void {
    this.shapes.push(`<path d="M${FRAME.left} ${this.y(y)}H${FRAME.right}" ${style}/>`);
  }

  line(points: readonly Point[], style: string): void {
    const places = points.map(([x, y]) => `${this.x(x)},${this.y(y)}`);
    this.shapes.push(`<polyline points="${places.join(" ")}" fill="none" ${style}/>`);
  }

  dot([x, y]: Point, style: string): void {
    this.shapes.push(`<circle cx="${this.x(x)}" cy="${this.y(y)}" ${style}/>`);
  }

  /** One more row below the axes, where it hides no point. */
  legend(label: string, style: string): void {
    const y = HEIGHT + LEGEND_ROW * ++this.legendRows - 4;
    this.shapes.push(`<path d="M${FRAME.left} ${y - 4}h28" ${style}/>`);
    this.text(`x="${FRAME.left + 34}" y="${y}"`, label);
  }

  toString(): string {
    const height = HEIGHT + LEGEND_ROW * this.legendRows + 4;
    const size = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
      `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
      ...this.shapes,
      "</svg>\n",
    ].join("\n");
  }

  private text(attributes: string, content: string): void {
    this.shapes.push(`<text ${attributes}>${escaped(content)}</text>`);
  }

  private x(value: number): number {
    return Math.round(FRAME.left * 10 + this.across.place(value) * (FRAME.right - FRAME.left) * 10) / 10;
  }

  private y(value: number): number {
    return Math.round(FRAME.bottom * 10 - this.up.place(value) * (FRAME.bottom - FRAME.top) * 10) / 10;
  }
}

export function cactusSvg({ solvers, limits, tasks }: Report): string {
  const rows = tasks.filter(isFinished);
  const floor = floorOf(rows, limits.seconds);
  const points = cactusPoints(solvers, rows, floor);
  const most = points.reduce((highest, point) => Math.max(highest, point.count), 1);
  const figure = new Figure(countAxis(most), secondsAxis("wall seconds", floor, limits.seconds, limits.seconds * 1.2));
  figure.horizontal(limits.seconds, LIMIT_LINE);
  solvers.forEach(({ name }, column) => {
    const own = points.filter(point => point.solver === name).map(({ count, seconds }): Point => [count, seconds]);
    const style = `stroke="${colourOf(column)}" stroke-width="1.8" stroke-dasharray="${DASHES[column % DASHES.length]}"`;
    figure.line(own, style);
    for (const last of own.slice(-1)) figure.dot(last, `r="3" fill="${colourOf(column)}"`);
    figure.legend(`${name} (${own.length})`, style);
  });
  return figure.toString();
}

/** `columns` are those of the solvers across and up. */
export function scatterSvg({ solvers, limits, tasks }: Report, columns: readonly [number, number]): string {
  const floor = floorOf(tasks, limits.seconds);
  const unsolved = limits.seconds * 2;
  const [across, up] = columns.map(column =>
    secondsAxis(`${solvers[column].name}, wall seconds`, floor, limits.seconds, unsolved * 1.3),
  );
  const figure = new Figure(across, up);
  figure.line(
    [floor, unsolved].map((each): Point => [each, each]),
    'stroke="#999"',
  );
  figure.vertical(limits.seconds, LIMIT_LINE);
  figure.horizontal(limits.seconds, LIMIT_LINE);
  for (const { x, y, colour } of scatterPoints(solvers, tasks, columns, floor, unsolved))
    figure.dot([x, y], `r="3.5" stroke="${colour}" fill="${colour}" fill-opacity="0.3"`);
  for (const [word, colour] of Object.entries(VERDICT_COLOURS))
    figure.legend(word, `stroke="${colour}" stroke-width="6"`);
  return figure.toString();
}
