// The lemmas that hold at every level: where they come from besides the search, and who is told of them.
import { houdini } from "../weaken/houdini.ts";
import { not } from "../../terms/build.ts";
import { TRUE, type Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import type { EngineContext } from "../engine.ts";
import type { Frames } from "./frames.ts";
import { initialFacts } from "./seeds.ts";
import type { Location, TransitionSystem } from "./view.ts";

export class Invariants {
  private hintsTaken = 0;
  private published = 0;

  constructor(
    private readonly view: TransitionSystem,
    private readonly frames: Frames,
    private readonly context: EngineContext,
  ) {}

  /** Keeps what is inductive of the initial condition. */
  start(): Promise<void> {
    return this.adopt(initialFacts);
  }

  /** Takes the hints that have arrived, and offers its own invariants. */
  async exchange(): Promise<void> {
    const { view, frames, context } = this;
    const hints = context.hints().slice(this.hintsTaken);
    this.hintsTaken += hints.length;
    const count = (): number => frames.all().filter(lemma => lemma.level === Infinity).length;
    // Each reader checks them all again, so they go out only when there are twice as many.
    if (count() > 2 * this.published) {
      this.published = count();
      context.publish(view.model(location => frames.frame(location, Infinity)));
    }
    const known = new Set(frames.all().flatMap(lemma => (lemma.level === Infinity ? [lemma.formula] : [])));
    const offered = ({ predicate }: Location): Term[] => hints.flatMap(hint => conjuncts(hint.get(predicate) ?? TRUE));
    if (view.locations.some(location => offered(location).some(each => !known.has(each)))) await this.adopt(offered);
  }

  /** Makes invariants of those candidates that are inductive together with the known ones. */
  private async adopt(candidatesAt: (location: Location) => readonly Term[]): Promise<void> {
    const { view, frames } = this;
    const candidates = new Map(
      view.locations.map(each => [
        each.predicate,
        [...new Set([...conjuncts(frames.frame(each, Infinity)), ...candidatesAt(each)])],
      ]),
    );
    const invariants = await houdini(view.system, candidates, this.context);
    for (const location of view.locations) {
      for (const invariant of invariants.get(location.predicate)!) {
        const cube = conjuncts(not(invariant));
        if (frames.blocking(location, cube)?.level !== Infinity) frames.add(location, { cube, level: Infinity });
      }
    }
  }
}
