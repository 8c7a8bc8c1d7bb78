// The score of Kümmerle et al. (2009), "On measuring the accuracy of SLAM algorithms", by none of the product's code.

const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));

/** Level poses by their stamps, from a TUM file. */
export function readTum(text) {
  return new Map(rowsOf(text).map(([t, x, y, , , , qz, qw]) => [t.toFixed(6), [x, y, 2 * Math.atan2(qz, qw)]]));
}

/** The mean error over relations `t1 t2 x y z roll pitch yaw`, each the pose at t2 in the frame of that at t1. */
export function relationErrors(poses, relations) {
  const errors = rowsOf(relations).map(([t1, t2, x, y, , , , yaw]) => {
    const [a, b] = [t1, t2].map((t) => poses.get(t.toFixed(6)));
    if (!a || !b) throw new Error(`there is no pose for the relation from ${t1} to ${t2}`);
    const [cos, sin, dx, dy, turn] = [Math.cos(a[2]), Math.sin(a[2]), b[0] - a[0], b[1] - a[1], b[2] - a[2] - yaw];
    return [
      Math.hypot(cos * dx + sin * dy - x, cos * dy - sin * dx - y),
      Math.abs(Math.atan2(Math.sin(turn), Math.cos(turn))),
    ];
  });
  const [metres, radians] = [0, 1].map((i) => errors.reduce((sum, error) => sum + error[i], 0) / errors.length);
  return { metres, degrees: (180 / Math.PI) * radians };
}
