import { expect, test } from 'vitest';
import { decodeText } from '../../core/formats/text.ts';

const TEXTS = [
  'name: de la côte de la mer et de la rade\n',
  "lat,lon\n41°46.6'N,5°E\n",
  'name: Bøye – 2\n',
  `${'1,2,3\n'.repeat(500)}é,1\n`,
];
const WRITERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16 with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(text, 'utf16le').swap16(),
  'big-endian UTF-16 with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text.replace('–', '\x96'), 'latin1'),
};

test('a stray NUL does not make UTF-8 into UTF-16', () => {
  expect(decodeText(Buffer.from('name,x\nBø\0ye,1\n'))).toBe('name,x\nBø\0ye,1\n');
});

test.for(Object.entries(WRITERS))('text in %s is read', ([, write]) => {
  for (const text of TEXTS) expect(decodeText(write(text.replaceAll('\n', '\r\n')))).toBe(text);
});
