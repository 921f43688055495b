// The Z3 parameters that may reach Spacer: those that only steer its search. Left out are all that write files or
// print, that start timers or threads, and that change the question, such as the array abstractions, magic sets,
// `fp.spacer.min_level`, `smt.arith.ignore_int` and `smt.array.weak`. So is `fp.spacer.use_euf_gen`, with which
// Z3 5.1 proves false lemmas about datatypes.

const SWITCHES = {
  "fp.spacer.": `ctp elim_aux eq_prop expand_bnd gg.concretize gg.conjecture gg.subsume global gpdr gpdr.bfs ground_pobs
    iuc.old_hyp_reducer iuc.split_farkas_literals keep_proxy mbqi native_mbp propagate push_pob q3 q3.instantiate
    q3.qgen.normalize q3.use_qgen reach_dnf reset_pob_queue restarts simplify_lemmas_post simplify_lemmas_pre simplify_pob
    use_array_eq_generalizer use_derivations use_inc_clause use_inductive_generalizer use_iuc use_lemma_as_cti
    use_lim_num_gen validate_lemmas weak_abs`,
  "fp.xform.": `coi compress_unbound elim_term_ite inline_eager inline_linear inline_linear_branch slice subsumption_checker
    tail_simplifier_pve`,
  "fp.": "datalog.subsumption validate",
  "smt.": "auto_config core.minimize delay_units ematching mbqi theory_aware_branching",
  "smt.arith.": `auto_config_simplex eager_eq_axioms enable_hnf greatest_error_pivot int_eq_branch nl nl.branching nl.grobner
    nl.horner nl.nra nl.order nl.tangents propagate_eqs random_initial_value`,
};

const NUMBERS = {
  "fp.spacer.":
    "blast_term_ite_inflation max_level max_num_contexts push_pob_max_depth random_seed restart_initial_threshold",
  "fp.xform.": "elim_term_ite.inflation",
  "smt.": "arith.branch_cut_ratio arith.nl.rounds mbqi.max_iterations qi.max_instances random_seed",
  "sat.": "random_seed",
  "": "rlimit",
};

const CHOICES = new Map([
  ["fp.engine", /^spacer$/],
  ["fp.spacer.arith.solver", /^[26]$/],
  ["fp.spacer.iuc", /^[012]$/],
  ["fp.spacer.iuc.arith", /^[0-3]$/],
  ["fp.spacer.order_children", /^[012]$/],
  ["smt.arith.propagation_mode", /^[012]$/],
  ["smt.arith.solver", /^[26]$/],
  ["smt.phase_selection", /^[0-7]$/],
  ["smt.qi.eager_threshold", /^\d{1,9}(\.\d{1,9})?$/],
  ["smt.qi.lazy_threshold", /^\d{1,9}(\.\d{1,9})?$/],
  ["smt.relevancy", /^[012]$/],
  ["smt.restart_strategy", /^[0-4]$/],
]);

/** With these, every predicate and every argument survives into the witness, which is Spacer's even over finite sorts. */
export const NO_PREPROCESSING: Readonly<Record<string, string>> = {
  "fp.engine": "spacer",
  "fp.xform.inline_linear": "false",
  "fp.xform.inline_eager": "false",
  "fp.xform.subsumption_checker": "false",
  "fp.xform.slice": "false",
};

/** Z3 ignores case and takes `-` for `_`; `fixedpoint` is the old name of `fp`. */
export function canonicalName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^:/, "")
    .replaceAll("-", "_")
    .replace(/^fixedpoint\./, "fp.");
}

function lists(table: Record<string, string>, name: string): boolean {
  return Object.entries(table).some(
    ([prefix, names]) => name.startsWith(prefix) && names.split(/\s+/).includes(name.slice(prefix.length)),
  );
}

/** Whether the parameter reaches Spacer: with this value, or, if none is given, with some value. */
export function isAllowedParameter(name: string, value?: string): boolean {
  const key = canonicalName(name);
  if (lists(SWITCHES, key)) return value === undefined || value === "true" || value === "false";
  if (lists(NUMBERS, key)) return value === undefined || (/^(0|[1-9]\d*)$/.test(value) && Number(value) < 2 ** 32);
  return CHOICES.has(key) && (value === undefined || CHOICES.get(key)!.test(value));
}

/** Seed 0 is Z3's own default. */
export function seedParameters(seed: number): Record<string, string> {
  const value = `${seed >>> 0}`;
  return value === "0" ? {} : { "fp.spacer.random_seed": value, "smt.random_seed": value, "sat.random_seed": value };
}

/** One `set-option` a line, for the allowed parameters only. */
export function parameterCommands(parameters: Readonly<Record<string, string>>): string {
  const allowed = Object.entries(parameters).filter(([name, value]) => isAllowedParameter(name, value));
  return allowed.map(([name, value]) => `(set-option :${canonicalName(name)} ${value})\n`).join("");
}
