/** An operator's priority, and the highest priority that each operand may have. */
export interface Operator {
  readonly priority: number;
  readonly left: number;
  readonly right: number;
}

export type Relation = "=" | "≠" | "<" | "≤" | ">" | "≥";

/** The spellings of ISO Prolog, of clpfd (`#=`) and of Ciao's clpq (`.=.`). */
const SPELLINGS: Readonly<Record<Relation, readonly string[]>> = {
  "=": ["=", "=:=", "is", "==", "#=", ".=."],
  "≠": ["=\\=", "\\=", "\\==", "#\\=", ".<>."],
  "<": ["<", "#<", ".<."],
  "≤": ["=<", "#=<", ".=<."],
  ">": [">", "#>", ".>."],
  "≥": [">=", "#>=", ".>=."],
};

export const RELATIONS: ReadonlyMap<string, Relation> = new Map(
  Object.entries(SPELLINGS).flatMap(([relation, names]) => names.map(name => [name, relation as Relation] as const)),
);

function operators(priority: number, type: "xfx" | "xfy" | "yfx", names: Iterable<string>): [string, Operator][] {
  const operand = (letter: string): number => (letter === "y" ? priority : priority - 1);
  return [...names].map(name => [name, { priority, left: operand(type[0]), right: operand(type[2]) }]);
}

export const INFIX: ReadonlyMap<string, Operator> = new Map([
  ...operators(1200, "xfx", [":-"]),
  ...operators(1100, "xfy", [";"]),
  ...operators(1050, "xfy", ["->"]),
  ...operators(1000, "xfy", [","]),
  ...operators(740, "yfx", ["#\\/"]),
  ...operators(720, "yfx", ["#/\\"]),
  ...operators(700, "xfx", RELATIONS.keys()),
  ...operators(500, "yfx", ["+", "-"]),
  ...operators(400, "yfx", ["*", "/", "//", "mod", "rem", "div"]),
  ...operators(200, "xfy", ["^", "**"]),
]);

export const PREFIX: ReadonlyMap<string, Operator> = new Map([
  ...operators(1200, "xfx", ["?-"]),
  ...operators(900, "xfy", ["\\+"]),
  ...operators(200, "xfy", ["-", "+"]),
]);

/** Goals to which the reader gives a meaning of its own, beside the operators. */
export const CONTROL: ReadonlySet<string> = new Set(["true/0", "false/0", "fail/0", "not/1", "{}/1", "[]/0"]);

/** What VeriMAP and its relatives call the query. */
export const QUERY_NAMES: ReadonlySet<string> = new Set(["incorrect", "unsafe", "ff"]);

/** A predicate without clauses is empty. Taking one of Prolog's own for such would silently delete a clause. */
export const BUILT_INS: ReadonlySet<string> = new Set([
  "!",
  "abort",
  "all_different",
  "all_distinct",
  "append",
  "arg",
  "assert",
  "asserta",
  "assertz",
  "atom",
  "atomic",
  "bagof",
  "between",
  "call",
  "catch",
  "compare",
  "dif",
  "entailed",
  "findall",
  "float",
  "forall",
  "format",
  "functor",
  "ground",
  "halt",
  "ignore",
  "indomain",
  "inf",
  "integer",
  "label",
  "labeling",
  "length",
  "maximize",
  "member",
  "minimize",
  "nl",
  "nonvar",
  "number",
  "once",
  "otherwise",
  "plus",
  "print",
  "rational",
  "read",
  "repeat",
  "retract",
  "setof",
  "succ",
  "sup",
  "throw",
  "var",
  "write",
  "writeln",
  "writeq",
]);

/** The directives of ISO Prolog, SWI-Prolog, SICStus and Ciao that change nothing of what the clauses mean. */
export const DECLARATIONS: ReadonlySet<string> = new Set(
  `numbers module dynamic discontiguous multifile public export import table mode pred type data regtype prop entry check
  trust calls success comp doc comment use_package meta_predicate module_transparent thread_local volatile block op
  set_prolog_flag create_prolog_flag style_check encoding license initialization expects_dialect`.split(/\s+/),
);
