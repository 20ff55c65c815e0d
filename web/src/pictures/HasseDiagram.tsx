import type { LitHasse } from "./finite-domains";
import { textWidth, type Vector } from "./layout";

const rowHeight = 58;

/** Each element lies one row above the highest that it covers. */
function rowsOf({ elements, covers }: LitHasse): string[][] {
  const levels = new Map(elements.map((element) => [element, 0]));
  for (let round = 0; round < elements.length; round++)
    for (const { lower, upper } of covers)
      levels.set(upper, Math.max(levels.get(upper) ?? 0, (levels.get(lower) ?? 0) + 1));
  return Array.from({ length: Math.max(0, ...levels.values()) + 1 }, (_, level) =>
    elements.filter((element) => levels.get(element) === level),
  );
}

export function HasseDiagram({ diagram, variable }: { diagram: LitHasse; variable: string }) {
  const rows = rowsOf(diagram);
  const boxWidth = textWidth(Math.max(...diagram.elements.map(({ length }) => length))) + 18;
  const pitch = boxWidth + 10;
  const width = Math.max(200, pitch * Math.max(...rows.map(({ length }) => length)) + 10);
  const height = rowHeight * (rows.length - 1) + 40;
  const places = new Map<string, Vector>(
    rows.flatMap((row, level) =>
      row.map((element, index) => [
        element,
        { x: width / 2 + pitch * (index - (row.length - 1) / 2), y: height - 20 - level * rowHeight },
      ]),
    ),
  );
  return (
    <figure class="hasse">
      <svg
        class="picture"
        viewBox={`0 0 ${width} ${height}`}
        role="img"
        aria-label={`The lattice ${diagram.title}, where ${variable} is ${diagram.lit ?? "unknown"}`}
      >
        {diagram.covers.map(({ lower, upper }, index) => (
          <line
            key={index}
            x1={places.get(lower)?.x}
            y1={places.get(lower)?.y}
            x2={places.get(upper)?.x}
            y2={places.get(upper)?.y}
          />
        ))}
        {[...places].map(([element, { x, y }]) => (
          <g key={element} class={element === diagram.lit ? "element lit" : "element"}>
            <rect x={x - boxWidth / 2} y={y - 12} width={boxWidth} height={24} rx={12} />
            <text x={x} y={y + 4}>
              {element}
            </text>
          </g>
        ))}
      </svg>
      <figcaption>
        <code>{variable}</code> is <b>{diagram.lit}</b>
      </figcaption>
    </figure>
  );
}
