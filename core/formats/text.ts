import { analyse } from 'chardet';

/**
 * Of the encodings that the library finds possible, the first of these is taken. Its own ranking goes by language, and
 * would read a short UTF-8 file with one accent as Latin-1, or a column of numbers as Cyrillic.
 */
const UNICODE = ['UTF-16LE', 'UTF-16BE', 'UTF-8'];
/** Bytes that are judged. */
const SAMPLE = 2 ** 16;

/** For a text in UTF-8, UTF-16 or Windows-1252 that begins with `start`. */
export function decoderFor(start: Uint8Array): InstanceType<typeof TextDecoder> {
  const possible: string[] = analyse(start.subarray(0, SAMPLE)).map(({ name }) => name);
  return new TextDecoder(UNICODE.find((name) => possible.includes(name)) ?? 'windows-1252');
}

/** Every line ending becomes "\n". */
export function decodeText(bytes: Uint8Array): string {
  return decoderFor(bytes).decode(bytes).replace(/\r\n?/g, '\n');
}
