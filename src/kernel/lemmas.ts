// The obligations of a lemma. Law: if each is unsatisfiable, the lemma holds, since a least counterexample would satisfy one.
import { unique } from "../base/collections.ts";
import { closedForm, type Lemma, type Statement } from "../horn/lemmas.ts";
import { add, and, implies, int, le, lt, not, quantify } from "../terms/build.ts";
import { variable, type Term, type Variable } from "../terms/term.ts";
import { construct } from "../terms/theories/datatypes.ts";
import { conjuncts, freshCopy, substitution } from "../terms/walk.ts";
import type { LeastModels } from "./least.ts";
import { describeOrigin } from "./report.ts";

/** One base case or step. */
export interface InductionCase {
  readonly title: string;
  /** The hypotheses and the negated statement, over `own`. */
  readonly formula: Term;
  readonly own: readonly Variable[];
  readonly atoms?: readonly Term[];
}

export function inductionCases(lemma: Lemma, index: number, least: LeastModels): InductionCase[] {
  return lemma.flatMap((statement, part) => {
    const title = `lemma ${index + 1}${lemma.length > 1 ? `, part ${part + 1}` : ""}`;
    return statement.measure ? byMeasure(statement, lemma, title, least) : byStructure(statement, lemma, title);
  });
}

function byStructure(statement: Statement, lemma: Lemma, title: string): InductionCase[] {
  const sort = statement.variables.at(0)?.sort;
  if (sort?.kind !== "Datatype") {
    const { variables, body } = copyOf(statement);
    return [{ title, formula: not(body), own: variables }];
  }
  return sort.constructors.map(owner => {
    const fields = owner.fields.map(field => variable(field.name, field.sort));
    const hypotheses = fields.flatMap(field =>
      lemma
        .filter(each => !each.measure && field.sort.kind === "Datatype" && each.variables.at(0)?.sort === field.sort)
        .map(each => closedForm(copyOf(each, field))),
    );
    const { variables, body } = copyOf(statement, construct(owner, fields));
    return {
      title: `the ${hypotheses.length > 0 ? "step" : "base case"} of ${title} for ${owner.name}`,
      formula: and([...hypotheses, not(body)]),
      own: [...fields, ...variables],
    };
  });
}

/** The hypotheses are about all values whose measure is smaller and not negative. */
function byMeasure(statement: Statement, lemma: Lemma, title: string, least: LeastModels): InductionCase[] {
  const totalOf = ({ measure }: Statement): Term =>
    add([int(0), ...measure!.map(each => (each.op === "atom" ? least.size(each) : each))]);
  const own = copyOf(statement);
  const total = totalOf(own);
  const hypotheses = lemma
    .filter(each => each.measure)
    .map(each => copyOf(each))
    .map(each =>
      quantify(
        "forall",
        each.variables,
        implies(and([le(int(0), totalOf(each)), lt(totalOf(each), total)]), each.body),
      ),
    );
  const atoms = own.measure!.filter(each => each.op === "atom");
  const denial = and([not(own.body), ...atoms.map(atom => le(int(0), least.size(atom)))]);
  const subject = atoms.find(atom => conjuncts(denial).includes(atom));
  if (!subject) {
    return [
      { title: `the base case of ${title}`, formula: and([denial, le(total, int(0))]), own: own.variables },
      { title: `the step of ${title}`, formula: and([denial, lt(int(0), total), ...hypotheses]), own: own.variables },
    ];
  }
  return least
    .lastSteps(subject)
    .map(({ clause, variables, formula }) => ({
      title: `the ${clause.body.length > 0 ? "step" : "base case"} of ${title} for ${describeOrigin(clause.origin)}`,
      formula: and([denial, formula, ...hypotheses]),
      own: [...own.variables, ...variables],
      atoms: unique([subject, ...atoms]),
    }));
}

/** The statement over new variables, of which `subject` replaces the first. */
function copyOf({ variables, body, measure }: Statement, subject?: Term): Statement {
  const copies = variables.map(freshCopy);
  const rename = substitution(variables.map((each, i) => [each, (i === 0 && subject) || copies[i]]));
  return { variables: copies.slice(subject ? 1 : 0), body: rename(body), measure: measure?.map(rename) };
}
