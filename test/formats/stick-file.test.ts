import { expect, test } from 'vitest';
import { readStickFile } from '../../core/formats/stick-file.ts';
import { scratchFile } from '../support/fixtures.ts';

const ROWS = [
  { t: 0, sticks: { forward: 0.5, left: 0, up: 0, turn: -1 } },
  { t: 2.5, sticks: { forward: 0, left: 0, up: 0, turn: 0 } },
];
const read = (content) => readStickFile(scratchFile('pilot.csv', content));

test.each([
  ['plain', 't,forward,left,up,turn\n0,0.5,0,0,-1\n2.5,0,0,0,0\n'],
  ['with no header', '# A short one\n0 0.5 0 0 -1\n2.5 0 0 0 0'],
  ['with remarks', 't,forward,left,up,turn,,remarks\n0,0.5,0,0,-1,,set off\n2.5,0,0,0,0'],
  ['from a spreadsheet', Buffer.from('\ufeffTurn;Time (s);Forward\r\n-1;0;0,5\r\n0;2,5;0\r\n', 'utf16le')],
])('a recorded pilot is read %s', (_, content) => expect(read(content)).toEqual(ROWS));

test.each([
  ['t,forward\n0,50\n1,0', 'line 2: forward is 50, and a stick runs from -1 to 1'],
  ['t,forward\n2,1\n1,0', 'line 3: t goes back'],
  ['t,forward,left\n0,1\n1,0,0', 'line 2: left is missing'],
  ['t,forward,left,up,turn,wal\n0,1,0,0,0,2', 'line 1: "wal" is not one of the columns'],
  ['t,ahead\n0,1', 'line 1: "ahead" is not one of the columns'],
  ['t,forward\n1700000000,1', 'line 2: t is 1700000000, over the limit'],
  ['t,forward\n0,1', 'the last with the time at which to end'],
])('%j is refused', (content, cause) => expect(() => read(content)).toThrow(new RegExp(`pilot.csv.*${cause}`)));
