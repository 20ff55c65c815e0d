import { useId, useRef } from "preact/hooks";
import { IconButton } from "../components/controls";
import { curveThrough, textWidth, type PlacedBox, type PlacedLink, type Size } from "./layout";
import { useCamera } from "./useCamera";

export interface DiagramNode extends PlacedBox {
  tag?: string;
  lines: string[];
  description: string;
  class: string;
}
export type DiagramEdge = PlacedLink & { class: string };

interface Props {
  label: string;
  size: Size;
  nodes: DiagramNode[];
  edges: DiagramEdge[];
  selected?: string;
  /** The node to keep in sight. */
  focus?: string;
  onSelect?: (id: string) => void;
}

function NodeBox({ node: { width, height, tag = "", lines, description } }: { node: DiagramNode }) {
  const left = -width / 2 + 10;
  const top = 4 - 7.5 * (lines.length - 1);
  return (
    <>
      <title>{description}</title>
      <rect x={-width / 2} y={-height / 2} width={width} height={height} rx={7} />
      <text class="tag" x={left} y={top}>
        {tag}
      </text>
      {lines.map((line, index) => (
        <text key={index} x={left + (tag ? textWidth(tag.length + 1) : 0)} y={top + 15 * index}>
          {line}
        </text>
      ))}
    </>
  );
}

/** Boxes and arrows, with pan and zoom. The up and down keys move the selection. */
export function Diagram({ label, size, nodes, edges, selected, focus, onSelect }: Props) {
  const picture = useRef<SVGSVGElement>(null);
  const camera = useCamera(
    picture,
    size,
    nodes.find(({ id }) => id === focus),
  );
  const arrow = useId();
  const at = Math.max(
    0,
    nodes.findIndex(({ id }) => id === selected),
  );

  const onKeyDown = (event: KeyboardEvent) => {
    const index = at + ({ ArrowUp: -1, ArrowDown: 1, Enter: 0, " ": 0 }[event.key] ?? NaN);
    if (!nodes[index]) return;
    event.preventDefault();
    onSelect?.(nodes[index].id);
    picture.current?.querySelectorAll<SVGElement>(".node")[index]?.focus({ preventScroll: true });
  };

  return (
    <div class="diagram">
      <svg
        class="picture"
        ref={picture}
        role="group"
        aria-label={label}
        data-extent={`0 0 ${size.width} ${size.height}`}
        onKeyDown={onKeyDown}
        {...camera.handlers}
      >
        <marker
          id={arrow}
          viewBox="0 0 8 8"
          refX={7.5}
          refY={4}
          markerWidth={8}
          markerHeight={8}
          markerUnits="userSpaceOnUse"
          orient="auto"
        >
          <path class="arrowhead" d="M0 .5 8 4 0 7.5z" />
        </marker>
        <g class="camera" transform={camera.transform}>
          {edges.map((edge, index) => (
            <g key={index} class={`edge ${edge.class}`}>
              <path d={curveThrough(edge.points)} marker-end={`url(#${arrow})`} />
              <rect x={edge.x - edge.width / 2} y={edge.y - edge.height / 2} width={edge.width} height={edge.height} />
              {edge.label.map((line, row) => (
                <text key={row} x={edge.x} y={edge.y - edge.height / 2 + 14 * row + 11}>
                  {line}
                </text>
              ))}
            </g>
          ))}
          {nodes.map((node, index) => (
            <g
              key={node.id}
              class={`node ${node.class}`}
              transform={`translate(${node.x} ${node.y})`}
              {...(onSelect
                ? {
                    role: "button",
                    "aria-pressed": node.id === selected,
                    tabindex: index === at ? 0 : -1,
                    onClick: () => onSelect(node.id),
                  }
                : { role: "img", "aria-label": node.description })}
            >
              <NodeBox node={node} />
            </g>
          ))}
        </g>
      </svg>
      <div class="zoom">
        <IconButton icon="plus" label="Zoom in" onClick={() => camera.zoom(1.25)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => camera.zoom(0.8)} />
        <IconButton icon="fit" label="Show all" onClick={camera.fit} />
      </div>
    </div>
  );
}
