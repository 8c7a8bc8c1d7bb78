/** Something that the user gave is wrong. The message names the file, the place and the cause. */
export class InputError extends Error {
  override name = 'InputError';
}
