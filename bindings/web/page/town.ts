// A made-up town on a river, as two files that a user could have brought.

const BLOCK_METRES = 90;
const AVENUE_EVERY = 7;
const STREET_KMH = 25;
const AVENUE_KMH = 55;

/** The same numbers from 0 to 1 on every visit. */
function seeded(): () => number {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

function ordinal(number: number): string {
  const isTeen = Math.floor(number / 10) % 10 === 1;
  return `${number}${(!isTeen && ["th", "st", "nd", "rd"][number % 10]) || "th"}`;
}

/** Whether there is a junction at this point of the plan, which runs from -1 to 1 each way. */
function isBuilt(u: number, v: number): boolean {
  const angle = Math.atan2(v, u);
  const edge = 0.95 + 0.08 * Math.sin(3 * angle + 1) + 0.05 * Math.sin(7 * angle);
  const parks = [[-0.42, 0.4, 0.13], [0.5, 0.28, 0.1], [0.18, -0.62, 0.11]];
  return Math.hypot(u, v) < edge && parks.every(([x, y, radius]) => Math.hypot(u - x, v - y) > radius);
}

/** How far north of the river a point of the plan lies. */
function fromRiver(u: number, v: number): number {
  return v - (0.2 * Math.sin(3.1 * u + 0.6) - 0.22 * u - 0.08);
}

/** The roads, in minutes, and the places of the junctions, in metres, of a town so many blocks wide. */
export function town(columns = 78): { roads: string; places: string } {
  const rows = Math.round(columns * 0.74);
  const random = seeded();
  const places = ["id,x,y"];
  const junctions = Array.from({ length: rows * columns }, (_, at) => {
    const [column, row] = [at % columns, Math.floor(at / columns)];
    const [u, v] = [(2 * column) / columns - 1, (2 * row) / rows - 1];
    const [onStreet, onAvenue] = [row % AVENUE_EVERY === 3, column % AVENUE_EVERY === 3];
    const isBridge = onAvenue && Math.floor(column / AVENUE_EVERY) % 2 === 1;
    if (!isBuilt(u, v) || (Math.abs(fromRiver(u, v)) < 0.06 && !isBridge)) return null;
    const shift = (): number => (onStreet || onAvenue ? 0 : 0.42 * (random() - 0.5));
    const x = BLOCK_METRES * (column + shift() + columns * (0.035 * Math.sin(2.6 * v + u) + 0.03 * u * v));
    const y = BLOCK_METRES * (row + shift() + rows * 0.05 * Math.sin(2.9 * u - 0.8 * v));
    const id = `${ordinal(row + 1)} St & ${ordinal(column + 1)} Av`;
    places.push(`${id},${x.toFixed(0)},${y.toFixed(0)}`);
    return { id, x, y, column, onStreet, onAvenue, remoteness: Math.hypot(u, v) };
  });

  const roads = ["from,to,minutes"];
  junctions.forEach((from, at) => {
    if (!from) return;
    const east = from.column + 1 < columns ? junctions[at + 1] : null;
    for (const [to, isMain] of [[east, from.onStreet], [junctions[at + columns], from.onAvenue]] as const) {
      // The outskirts have fewer streets, and the centre some that go one way.
      if (!to || (!isMain && random() < 0.08 + 0.24 * from.remoteness)) continue;
      const metres = Math.hypot(to.x - from.x, to.y - from.y);
      const minutes = ((0.06 * metres) / (isMain ? AVENUE_KMH : STREET_KMH)).toFixed(2);
      const ways = [`${from.id},${to.id},${minutes}`, `${to.id},${from.id},${minutes}`];
      const isOneWay = !isMain && from.remoteness < 0.4 && random() < 0.12;
      roads.push(...(isOneWay ? [ways[at % 2]] : ways));
    }
  });
  return { roads: roads.join("\n") + "\n", places: places.join("\n") + "\n" };
}
