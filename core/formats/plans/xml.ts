import type { Element } from '@xmldom/xmldom';
import { InputError } from '../../mission/input-error.ts';
import { lazily } from '../lazily.ts';
import { decodeText } from '../text.ts';

export type { Element };

/** Each costs about a kilobyte of memory. */
const MAX_ELEMENTS = 300_000;
const MAX_NESTING = 100;

/** The root of an XML file in any encoding, which must have one of the names `roots`. Entities of its own are never expanded. */
export function parseXml(bytes: Uint8Array, file: string, roots: string[], most: number = MAX_ELEMENTS): Element {
  const text = decodeText(bytes).trim();
  let depth = 0;
  let elements = 0;
  for (const [tag] of text.matchAll(/<[\w/]|\/>/g)) {
    depth += tag.includes('/') ? -1 : 1;
    if (!tag.includes('/') && ++elements > most)
      throw new InputError(`${file}: it has more than the limit of ${most} elements`);
    // Unclosed tags of HTML in a description count too, so the bound is a loose one.
    if (depth > 100 * MAX_NESTING) throw new InputError(`${file}: its elements nest too deeply`);
  }
  const { DOMParser } = lazily('@xmldom/xmldom') as typeof import('@xmldom/xmldom');
  let fault: string | undefined;
  const parser = new DOMParser({
    // Many programs use these two without declaring them.
    xmlns: { gx: 'http://www.google.com/kml/ext/2.2', xsi: 'http://www.w3.org/2001/XMLSchema-instance' },
    onError(level, message, context: { locator?: { lineNumber?: number } }) {
      if (level !== 'warning' && !/^Entity/i.test(message))
        fault ??= `line ${context.locator?.lineNumber || 1}: it is not valid XML: ${message.slice(0, 120)}`;
    },
  });
  let top: Element | null = null;
  try {
    top = parser.parseFromString(text, 'text/xml').documentElement;
  } catch (error) {
    fault ??= `it is not valid XML: ${(error as Error).message.slice(0, 120)}`;
  }
  if (fault || !top) throw new InputError(`${file}: ${fault ?? 'it is empty'}`);
  if (!roots.includes(nameOf(top)))
    throw new InputError(`${file}: it starts with <${top.tagName}>, and not with <${roots[0]}>`);
  return top;
}

/** In lower case, and without its prefix. */
export function nameOf(element: Element): string {
  return (element.localName ?? '').toLowerCase();
}

export function childrenOf(element: Element, name?: string): Element[] {
  const children: Element[] = [];
  for (let child = element.firstChild; child; child = child.nextSibling)
    if (child.nodeType === child.ELEMENT_NODE && (!name || nameOf(child as Element) === name))
      children.push(child as Element);
  return children;
}

/** The elements of these names, from this one down, in order. What lies within one is not searched. */
export function within(element: Element, names: string[]): Element[] {
  const found: Element[] = [];
  for (const waiting = [element]; waiting.length > 0;) {
    const next = waiting.pop()!;
    if (names.includes(nameOf(next))) found.push(next);
    else for (const child of childrenOf(next).reverse()) waiting.push(child);
  }
  return found;
}

export function textOf(element: Element, name: string): string | undefined {
  return childrenOf(element, name).at(0)?.textContent?.trim() || undefined;
}
