import { InputError } from '../mission/input-error.ts';
import { readPart } from './files.ts';
import { lazily } from './lazily.ts';

export const BZIP2_START = /^BZh[1-9]/;
/** The 48 bits that begin a block, and those that end a stream. Neither need start on a byte. */
const [BLOCK, END] = [0x314159265359n, 0x177245385090n];
/** A header that allows blocks of any size, since a file may join several streams. */
const HEADER = Buffer.from('BZh9');
/** Bytes that hold any one block, and that hold the end of one stream and the start of the next. */
const [LONGEST_BLOCK, BETWEEN_BLOCKS] = [2 ** 21, 32];

interface Bzip {
  decodeBlock(from: object, bit: number): Buffer;
}

/** Unpacks a file a block at a time. `read` counts the file's bytes so far. One that is cut short gives its whole blocks. */
export function* bzip2Blocks(file: string, onCut?: () => void): Generator<{ bytes: Buffer; read: number }> {
  for (let read = 0; ;) {
    const packed = Buffer.concat([HEADER, readPart(file, read, LONGEST_BLOCK)]);
    const bit = findMark(packed, BLOCK);
    if (bit === undefined) return findMark(packed, END) === undefined ? onCut?.() : undefined;
    let at = 0;
    const from = {
      readByte: () => packed.readUInt8(at++),
      read: (to: Buffer, start: number, count: number) => packed.copy(to, start, at, (at += count)),
      seek: (to: number) => (at = to),
    };
    let bytes: Buffer;
    try {
      bytes = (lazily('seek-bzip') as Bzip).decodeBlock(from, bit);
    } catch (error) {
      if (at > packed.length && packed.length < LONGEST_BLOCK) return onCut?.();
      throw new InputError(`${file}: byte ${read}: its bzip2 data is damaged (${(error as Error).message})`);
    }
    // The next mark may start in this block's last byte.
    read += at - HEADER.length - 1;
    yield { bytes, read };
  }
}

/** The bit at which `mark` starts, if that is soon after the header. */
function findMark(packed: Buffer, mark: bigint): number | undefined {
  const near = packed.subarray(0, HEADER.length + BETWEEN_BLOCKS);
  const bits = BigInt(`0x${near.toString('hex')}`);
  for (let bit = 8 * HEADER.length; bit + 48 <= 8 * near.length; bit++)
    if (BigInt.asUintN(48, bits >> BigInt(8 * near.length - bit - 48)) === mark) return bit;
  return undefined;
}
