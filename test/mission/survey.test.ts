import { expect, test } from 'vitest';
import { lawnmower } from '../../core/mission/survey.ts';

test('lanes run to and fro along the heading, evenly and no further apart than asked', () => {
  const field = [
    [0, 0],
    [30, 0],
    [30, 12],
    [0, 12],
  ];
  expect(lawnmower(field, 5, 90)).toEqual([
    [0, 2],
    [30, 2],
    [30, 6],
    [0, 6],
    [0, 10],
    [30, 10],
  ]);
  expect(lawnmower(field, 15, 0)).toEqual([
    [22.5, 0],
    [22.5, 12],
    [7.5, 12],
    [7.5, 0],
  ]);
  expect(lawnmower(field, 0, 0)).toEqual([]);
});
