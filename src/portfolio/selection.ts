// The rows of the tables that a run's options allow.
import type { Stage } from "../reasoning/stage.ts";
import { membersOf, type Family, type Team } from "./job.ts";
import type { Settings } from "./options.ts";
import type { EngineRow, Rows } from "./row.ts";

export class Selection {
  readonly disabled: ReadonlySet<string>;
  readonly native: boolean;
  readonly spacer: boolean;

  constructor(
    readonly tables: Rows,
    settings: Settings,
    hasZ3: boolean,
  ) {
    const disabled = (this.disabled = new Set(settings.disable));
    if (settings.decompose === "off" || disabled.has("dimension")) disabled.add("decomposition");
    this.native = settings.engine !== "spacer";
    this.spacer = hasZ3 && settings.engine !== "polyhedra" && settings.engine !== "native" && !disabled.has("spacer");
  }

  stage(name: string): Stage {
    return this.tables.stages.find(stage => stage.name === name)!;
  }

  row(name: string): EngineRow {
    return this.tables.engines.find(row => row.name === name)!;
  }

  allowsAll(techniques: readonly string[] = []): boolean {
    return !techniques.some(name => this.disabled.has(name));
  }

  /** The stages that are left, or undefined if one that cannot be skipped is disabled. */
  stages(names: readonly string[]): string[] | undefined {
    if (names.some(name => this.disabled.has(name) && !this.stage(name).optional)) return undefined;
    return names.filter(name => !this.disabled.has(name));
  }

  /** The allowed engines of the choice, which may be none. */
  team(choice: string | Team): Team {
    return Object.fromEntries(this.weightsOf(choice).filter(([name]) => this.allows(this.row(name))));
  }

  familyOf(team: Team): Family {
    const usesSpacer = ({ uses }: EngineRow): boolean => uses === "spacer" || (uses === "either" && this.spacer);
    return membersOf(team).some(name => usesSpacer(this.row(name))) ? "spacer" : "polyhedra";
  }

  private weightsOf(choice: string | Team): [string, number][] {
    if (typeof choice !== "string") return Object.entries(choice);
    if (choice !== "native" && choice !== "search") return [[choice, 1]];
    return this.tables.engines.flatMap(({ name, weight, ownLane }): [string, number][] =>
      weight && !(choice === "search" && ownLane) ? [[name, weight]] : [],
    );
  }

  private allows({ name, needs = [], uses = "native" }: EngineRow): boolean {
    return this.allowsAll([name, ...needs]) && (uses === "either" ? this.native || this.spacer : this[uses]);
  }
}
