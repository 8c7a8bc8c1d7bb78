import { add, type Vec3 } from '../autonomy/geometry/vector.ts';
import { FarShift } from '../formats/far-shift.ts';
import type { LogListener } from './log.ts';

/**
 * Puts a log's poses and scans in the world's frame, each by the correction that held at its own time, as RViz and
 * octomap_server do. `map` and `import` both hear a log through this, so that they agree.
 */
export function inOneFrame(listener: LogListener, warn?: (text: string) => void): LogListener {
  const far = new FarShift(warn);
  let offset: Vec3 | undefined;
  return {
    navigation(navigation) {
      offset = navigation.offset;
      listener.navigation({ ...navigation, position: far.apply(add(navigation.position, offset)), offset: [0, 0, 0] });
    },
    scan: (scan) =>
      offset &&
      listener.scan({ ...scan, pose: { ...scan.pose, position: far.apply(add(scan.pose.position, offset)) } }),
    sonar: (picture) => listener.sonar?.(picture),
    status: (status) => listener.status?.(status),
    remark: (text) => listener.remark?.(text),
    loop: (news) => listener.loop?.(news),
  };
}
