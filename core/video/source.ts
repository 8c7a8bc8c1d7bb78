import type { RunFrame } from '../store/video.ts';

/** A picture as it arrives, before it has a time in a run. */
export type Picture = Omit<RunFrame, 't'>;

/** What a source of video tells its camera. */
export interface PictureListener {
  picture(picture: Picture): void;
  /** Why no pictures come, in the operator's words. */
  problem(text: string): void;
}

/** A larger picture is dropped. */
export const LARGEST_PICTURE = 8 * 2 ** 20;
/** Between tries to reach a source. */
export const RETRY_MS = 1000;
