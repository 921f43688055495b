import { colourOf } from "../plot-data.ts";

type Child = Node | string;

/** Strings become text nodes. Nothing on the page is parsed as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  children: Iterable<Child> = [],
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children) node.append(child);
  return node;
}

export function select(
  id: string,
  choices: readonly string[],
  chosen: number,
  onChange: () => void,
): HTMLSelectElement {
  const node = element(
    "select",
    { id },
    choices.map(choice => element("option", {}, [choice])),
  );
  node.selectedIndex = chosen;
  node.addEventListener("change", onChange);
  return node;
}

export function labelled(text: string, control: HTMLElement): HTMLElement {
  return element("label", {}, [`${text} `, control]);
}

export function solverLabel(name: string, column: number): HTMLElement {
  return element("span", {}, [element("span", { class: "swatch", style: `background: ${colourOf(column)}` }), name]);
}
