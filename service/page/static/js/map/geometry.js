// Plane geometry for the map. A point is [x, y].

const KM_PER_DEGREE = 111.2;

const isNumeric = (value) => value != null && value !== "" && Number.isFinite(Number(value));
export const hasPosition = (place) => isNumeric(place?.lat) && isNumeric(place?.lon);

/** From a place to kilometres east and south of `origin`, on a flat map: good across a city. */
export function projection(origin) {
  const squeeze = Math.cos((origin.lat * Math.PI) / 180);
  return ({ lat, lon }) => {
    // The shorter way round, for a network that straddles the date line.
    const east = ((lon - origin.lon + 540) % 360) - 180;
    return [east * squeeze * KM_PER_DEGREE, (origin.lat - lat) * KM_PER_DEGREE];
  };
}

export const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);

export const between = (a, b, share) => [0, 1].map((i) => a[i] + (b[i] - a[i]) * share);

function normal(a, b) {
  const length = distance(a, b) || 1;
  return [(a[1] - b[1]) / length, (b[0] - a[0]) / length];
}

/** The path that runs beside this one, `offset` to its right. */
export function beside(points, offset) {
  return points.map((point, i) => {
    const sides = [
      i > 0 && normal(points[i - 1], point),
      i < points.length - 1 && normal(point, points[i + 1]),
    ].filter(Boolean);
    const mean = between(sides[0], sides.at(-1), 0.5);
    // A mitre, cut short at a hairpin.
    const reach = offset / Math.max(mean[0] ** 2 + mean[1] ** 2, 0.4);
    return [point[0] + mean[0] * reach, point[1] + mean[1] * reach];
  });
}

/** The point that lies this share of the way along a path. */
export function along(points, share) {
  const lengths = points.slice(1).map((point, i) => distance(points[i], point));
  let left = share * lengths.reduce((total, length) => total + length, 0);
  for (const [i, length] of lengths.entries()) {
    if (left <= length) return between(points[i], points[i + 1], length ? left / length : 0);
    left -= length;
  }
  return points.at(-1);
}
