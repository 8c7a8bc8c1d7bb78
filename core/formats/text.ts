import { analyse } from 'chardet';

/**
 * Of the library's guesses only these count. The others go by language, and would read a short UTF-8 file with one
 * accent as Latin-1, or a column of numbers as Cyrillic.
 */
const UNICODE = ['UTF-16LE', 'UTF-16BE', 'UTF-8'];
/** Bytes that are judged. */
const SAMPLE = 2 ** 16;

/** For a text in UTF-8, UTF-16 or Windows-1252 that begins with `start`. */
export function decoderFor(start: Uint8Array): InstanceType<typeof TextDecoder> {
  const found = analyse(start.subarray(0, SAMPLE)).find(({ name }) => UNICODE.includes(name));
  return new TextDecoder(found?.name ?? 'windows-1252');
}

/** Every line ending becomes "\n". */
export function decodeText(bytes: Uint8Array): string {
  return decoderFor(bytes).decode(bytes).replace(/\r\n?/g, '\n');
}
