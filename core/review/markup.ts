/** HTML or XML that is known to be ours. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Part = Markup | string | number | undefined | Part[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

function textOf(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (Array.isArray(part)) return part.map(textOf).join('');
  // XML has no way to write most control characters.
  return String(part ?? '').replace(/[&<>"']|[^\P{Cc}\n\t]|[\ufffe\uffff]/gu, (found) => ENTITIES[found] ?? ' ');
}

/** A template in which whatever is put in stays text, unless it is itself markup. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.map((literal, i) => literal + textOf(parts[i])).join(''));
}
