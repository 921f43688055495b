/** Text for the inside of a quoted Graphviz string. A backslash would start an escape of its own, and `&` an entity. */
export function escapeDot(text: string): string {
  return text
    .replace(/["\\]/g, "\\$&")
    .replaceAll("&", "&amp;")
    .replace(/\p{Cc}/gu, " ");
}
