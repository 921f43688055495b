// This thread's Z3 processes. A finished one serves the next query, since a start costs more than most queries do.
import type { Budget } from "../../src/base/budget.ts";
import type { Z3 } from "./locate.ts";
import { Connection } from "./connection.ts";
import { CHECKER_OPTIONS, HORN_LOGIC, RESET, SET_UP, SPACER_OPTIONS } from "./protocol.ts";

export interface Slot {
  readonly connection: Connection;
  /** The parameters set so far. In the binary they outlast `(reset)`. */
  parameters: string;
  /** The solver whose assertions the process holds. Another user may take the process, and that solver then replays. */
  tenant: object | undefined;
  /** How many scopes are open; undefined if the next query must begin with a reset. */
  depth: number | undefined;
  /** How many solvers it has served since its last reset. */
  tenants: number;
  /** Set if the process is blank and already set up for this use, so that the next one needs no reset. */
  readyFor?: "spacer" | "checker";
  /** A query ends soon and is worth waiting for; a Spacer run may never end. */
  use: "idle" | "query" | "spacer";
}

/** Z3 does not give memory back, so a process that has grown past this is not kept. */
const KEPT_MEGABYTES = { binary: 150, wasm: 450 };
const QUERY_MEGABYTES = 300;
const TOO_SHORT_TO_GROW_MS = 200;
const PROCESSES = { binary: 2, wasm: 1 };

/** Least recently used first. */
const slots = new Set<Slot>();
let waiters: (() => void)[] = [];

function slotsOf(z3: Z3): Slot[] {
  for (const slot of slots) if (!slot.connection.alive) slots.delete(slot);
  const name = (build: Z3): string => (build.kind === "binary" ? build.path : "");
  return [...slots].filter(slot => slot.use !== "spacer" && name(slot.connection.z3) === name(z3));
}

function open(z3: Z3): Slot {
  const slot: Slot = {
    connection: new Connection(z3),
    parameters: "",
    tenant: undefined,
    depth: undefined,
    tenants: 0,
    use: "idle",
  };
  slots.add(slot);
  return slot;
}

type Work<T> = (slot: Slot, readyFor: Slot["readyFor"]) => Promise<T>;

async function using<T>(slot: Slot, use: Slot["use"], work: Work<T>): Promise<T> {
  const { connection, readyFor } = slot;
  slot.readyFor = undefined;
  const began = performance.now();
  slot.use = use;
  try {
    return await work(slot, readyFor);
  } finally {
    slot.use = "idle";
    slots.delete(slot);
    slots.add(slot);
    // A query's process holds assertions that would have to be sent again, so it may grow further.
    const kept = KEPT_MEGABYTES[connection.z3.kind] + (use === "query" ? QUERY_MEGABYTES : 0);
    if (performance.now() - began > TOO_SHORT_TO_GROW_MS && connection.megabytes > kept) connection.kill();
    if (use === "spacer") {
      const others = slotsOf(connection.z3);
      if (others.length > PROCESSES[connection.z3.kind]) others.find(other => other.use === "idle")?.connection.kill();
    }
    for (const wake of waiters) wake();
    waiters = [];
  }
}

/** Runs a satisfiability query, on the process that holds `tenant`'s assertions if there still is one. */
export async function withQuerySlot<T>(z3: Z3, tenant: object, budget: Budget, work: Work<T>): Promise<T> {
  for (;;) {
    const all = slotsOf(z3);
    const idle = all.filter(slot => slot.use === "idle");
    const slot =
      idle.find(each => each.tenant === tenant) ??
      idle.find(each => each.tenant === undefined) ??
      (all.length < PROCESSES[z3.kind] ? open(z3) : idle[0]);
    if (!slot) await budget.wait(new Promise<void>(wake => waiters.push(wake)));
    else if (z3.kind === "binary" && /:(?!fp\.)/.test(slot.parameters)) slot.connection.kill();
    else return using(slot, "query", work);
  }
}

/** Runs Spacer on a process of its own that has no parameters but the given ones. */
export function withSpacerSlot<T>(z3: Z3, parameters: string, work: Work<T>): Promise<T> {
  const fits = (slot: Slot): boolean =>
    z3.kind === "wasm" || (!slot.tenant && ["", parameters].includes(slot.parameters));
  const slot = slotsOf(z3).findLast(each => each.use === "idle" && fits(each)) ?? open(z3);
  slot.tenant = slot.depth = undefined;
  slot.parameters = parameters;
  return using(slot, "spacer", work);
}

export function vacate(tenant: object): void {
  for (const slot of slots) if (slot.tenant === tenant) slot.tenant = undefined;
}

/** Starts a process ahead of its first query, unless there is one. */
export function warmUp(z3: Z3): void {
  if (slotsOf(z3).length === 0) getReady(open(z3), "spacer");
}

/** Has the process set itself up while this thread writes its next request. */
export function getReady(slot: Slot, use: "spacer" | "checker"): void {
  if (slot.connection.z3.kind !== "binary") return;
  slot.connection.send(RESET + (use === "spacer" ? SPACER_OPTIONS + HORN_LOGIC : CHECKER_OPTIONS) + SET_UP);
  slot.readyFor = use;
}
