/** HTML or SVG that is safe as it is. Anything else that is put into `html` stays text. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | readonly Part[];

export function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(String.raw({ raw: literals }, ...parts.map(textOf)));
}

function textOf(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (part === false) return "";
  if (typeof part === "number") return String(Math.round(part * 10) / 10);
  if (typeof part === "string") return part.replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return part.map(textOf).join("");
}
