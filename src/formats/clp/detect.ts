const COMMENT_OR_DIRECTIVE = /^(?:%|\/\*|:-|\?-)/;
const NAMED_HEAD = /^(?:\p{Ll}[\p{L}\p{N}_]*|'[^\n]*')(?:\(|\s*(?:\.|:-|%|\/\*))/u;
const CONSTRAINT_HEAD = /^[\p{Lu}\p{N}_{][^\n]*:-/u;

/** Whether the text opens as Prolog does. SMT-LIB opens with `(` or `;`, so the start is enough to tell. */
export function looksLikeClp(text: string): boolean {
  const start = text.search(/\S/);
  if (start < 0) return false;
  const opening = text.slice(start, start + 4096);
  return COMMENT_OR_DIRECTIVE.test(opening) || NAMED_HEAD.test(opening) || CONSTRAINT_HEAD.test(opening);
}
