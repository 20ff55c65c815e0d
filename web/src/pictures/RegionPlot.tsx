import type { Invariant } from "kildall";
import { regionOf, ticksIn, type Window } from "./geometry";
import type { Vector } from "./layout";

interface Props {
  x: string;
  y: string;
  window: Window;
  invariant: Invariant | undefined;
  /** Drawn dashed. */
  other: Invariant | undefined;
  dots: Vector[];
}

const frame = { left: 46, right: 408, top: 22, bottom: 340 };

export function RegionPlot({ x, y, window, invariant, other, dots }: Props) {
  const { min, max } = window;
  const toX = (value: number) => frame.left + ((value - min.x) / (max.x - min.x)) * (frame.right - frame.left);
  const toY = (value: number) => frame.bottom - ((value - min.y) / (max.y - min.y)) * (frame.bottom - frame.top);
  const format = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
  // Regions reach past the frame, so that an unbounded side shows no outline.
  const slack = { x: (max.x - min.x) * 0.02, y: (max.y - min.y) * 0.02 };
  const outer = { min: { x: min.x - slack.x, y: min.y - slack.y }, max: { x: max.x + slack.x, y: max.y + slack.y } };

  const draw = (shown: Invariant | undefined, className: string) =>
    shown?.cases.slice(0, 32).map((conjunction, index) => {
      const { polygon, grid } = regionOf(conjunction, x, y, outer);
      const corners = polygon.map((corner) => `${toX(corner.x).toFixed(1)},${toY(corner.y).toFixed(1)}`);
      return (
        <g key={index} class={grid ? `${className} sparse` : className}>
          {polygon[0] && new Set(corners).size === 1 ? (
            <circle cx={toX(polygon[0].x)} cy={toY(polygon[0].y)} r={7} />
          ) : (
            <polygon points={corners.join(" ")} />
          )}
          {shown === invariant &&
            grid?.map((point) => (
              <rect
                key={`${point.x} ${point.y}`}
                x={toX(point.x) - 4}
                y={toY(point.y) - 4}
                width={8}
                height={8}
                rx={2}
              />
            ))}
        </g>
      );
    });

  const area = { x: frame.left, y: frame.top, width: frame.right - frame.left, height: frame.bottom - frame.top };
  return (
    <svg
      class="picture plot"
      viewBox="0 0 420 380"
      role="img"
      aria-label={`The region of ${x} and ${y}: ${invariant?.text ?? "⊥"}`}
    >
      <clipPath id="plot-area">
        <rect {...area} />
      </clipPath>
      {ticksIn(min.x, max.x).map((tick) => (
        <g key={tick} class="tick">
          <line x1={toX(tick)} x2={toX(tick)} y1={frame.top} y2={frame.bottom} />
          <text x={toX(tick)} y={frame.bottom + 15} text-anchor="middle">
            {format.format(tick + 0)}
          </text>
        </g>
      ))}
      {ticksIn(min.y, max.y).map((tick) => (
        <g key={tick} class="tick">
          <line x1={frame.left} x2={frame.right} y1={toY(tick)} y2={toY(tick)} />
          <text x={frame.left - 6} y={toY(tick) + 4} text-anchor="end">
            {format.format(tick + 0)}
          </text>
        </g>
      ))}
      <g clip-path="url(#plot-area)">
        {draw(other, "region other")}
        {draw(invariant, "region")}
        {dots.map((dot) => (
          <circle key={`${dot.x} ${dot.y}`} class="dot" cx={toX(dot.x)} cy={toY(dot.y)} r={2.6} />
        ))}
      </g>
      <rect class="frame" {...area} />
      <text class="axis" x={frame.right} y={frame.bottom + 34} text-anchor="end">
        {x} →
      </text>
      <text class="axis" x={frame.left} y={frame.top - 8}>
        ↑ {y}
      </text>
    </svg>
  );
}
