import { parse } from 'csv-parse/sync';
import { InputError } from '../mission/input-error.ts';
import { decodeText } from './text.ts';

const LARGEST_TABLE = 128 * 2 ** 20;
/** In order of precedence: a comma beside any of the others is a decimal one. */
const SEPARATORS = ['\t', ';', '|', ','];
/** A spreadsheet's errors, such as #DIV/0! and #N/A, are not comments. */
const COMMENT = /^\s*(#(?![A-Z/0]+[!?]|N\/A|#)|\/\/)/;

/** Calls `use` with the trimmed cells of each line that has any. A comment loses its mark, since it may be the header. */
export function readRows(
  bytes: Uint8Array,
  file: string,
  use: (cells: string[], line: number, isComment: boolean) => void,
): void {
  if (bytes.length > LARGEST_TABLE) throw new InputError(`${file}: is larger than the limit of 128 MiB`);
  const text = decodeText(bytes)
    .replaceAll('\u001a', '')
    .replace(/^(```.*|"?sep=.."?)$/gim, '')
    .replace(/^sep=.$/im, '');
  const separator = separatorOf(text);
  const emit = (given: string[], line: number): null => {
    const isComment = COMMENT.test(given[0]);
    const cells = given.map((cell, i) =>
      (i === 0 && given[0].trim() !== '#' ? cell.replace(COMMENT, '') : cell).trim(),
    );
    if (cells.some(Boolean)) use(cells, line, isComment && cells[0] !== '#');
    return null;
  };
  if (separator && text.includes('"')) {
    // A mark for seconds of arc is a stray quote.
    const lenient = {
      relax_quotes: true,
      relax_column_count: true,
      ltrim: separator !== '\t',
      max_record_size: 2 ** 20,
    };
    try {
      parse(text, { delimiter: separator, ...lenient, on_record: (cells: string[], { lines }) => emit(cells, lines) });
    } catch (error) {
      throw error instanceof InputError ? error : new InputError(`${file}: ${(error as Error).message}`);
    }
    return;
  }
  for (let [at, line] = [0, 1]; at < text.length; line++) {
    const end = text.indexOf('\n', at) + 1 || text.length;
    const row = text.slice(at, end);
    emit(separator ? row.split(separator) : spaced(row), line);
    at = end;
  }
}

/** Cells between spaces. A unit in brackets and a hemisphere's letter stay with their word. */
function spaced(row: string): string[] {
  return row
    .trim()
    .replace(/^(#|\/\/)\s+/, '$1')
    .split(/\s+(?![\s([]|[NSEW](?:\s|$)(?<=[\d'"°′″]\s+.\s?))/);
}

/** The one that parts the most of the first lines that hold numbers. Undefined for spaces. */
function separatorOf(text: string): string | undefined {
  const lines = text
    .slice(0, 65536)
    .replace(/"(?<![\d'].)[^"]*"/g, '0')
    .split('\n')
    .filter((line) => /\d/.test(line) && !COMMENT.test(line))
    .slice(0, 200);
  const parted = (separator: string): number => lines.filter((line) => line.trim().includes(separator)).length;
  const isSpaced =
    lines.filter((line) => /^\s*([-+]?\d+(,\d+)? +){2,}[-+]?\d+(,\d+)?\s*$/.test(line)).length > lines.length / 2;
  const best = SEPARATORS.reduce((most, each) => (parted(each) > 1.5 * parted(most) ? each : most));
  return isSpaced || 3 * parted(best) < lines.length || parted(best) === 0 ? undefined : best;
}
