import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Size, Vector } from "./layout";

interface Camera extends Vector {
  scale: number;
}

function fitted(content: Size, frame: Size, minScale: number): Camera {
  const byWidth = frame.width / content.width;
  const scale = Math.min(
    1.15,
    Math.max(Math.min(minScale, byWidth), Math.min(byWidth, frame.height / content.height), minScale * 0.7),
  );
  return {
    scale,
    x: (frame.width - content.width * scale) / 2,
    y: Math.max(0, (frame.height - content.height * scale) / 2),
  };
}

/** Pan and zoom for a picture. It starts as whole as it can be while still legible, and keeps `focus` in sight. */
export function useCamera(element: RefObject<SVGSVGElement | null>, content: Size, focus: Vector | undefined) {
  const legibleScale = 0.8;
  const [frame, setFrame] = useState<Size>({ width: 1, height: 1 });
  const [moved, setMoved] = useState<Camera | null>(null);
  const camera = moved ?? fitted(content, frame, legibleScale);
  const drag = useRef<Vector | null>(null);

  useLayoutEffect(() => {
    const measure = () =>
      setFrame({ width: element.current?.clientWidth ?? 1, height: element.current?.clientHeight ?? 1 });
    const observer = new ResizeObserver(measure);
    if (element.current) observer.observe(element.current);
    measure();
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => setMoved(null), [content.width, content.height, frame.width, frame.height]);
  useLayoutEffect(() => {
    const margin = 24;
    if (!focus || frame.height <= 2 * margin) return;
    setMoved((previous) => {
      const { x, y, scale } = previous ?? fitted(content, frame, legibleScale);
      const centred = (offset: number, at: number, extent: number) =>
        Math.abs(offset + at * scale - extent / 2) > extent / 2 - margin ? extent / 2 - at * scale : offset;
      const next = { scale, x: centred(x, focus.x, frame.width), y: centred(y, focus.y, frame.height) };
      return next.x === x && next.y === y ? previous : next;
    });
  }, [focus?.x, focus?.y, frame.width, frame.height]);

  const pan = (dx: number, dy: number) => setMoved({ ...camera, x: camera.x + dx, y: camera.y + dy });
  const zoom = (factor: number, around: Vector = { x: frame.width / 2, y: frame.height / 2 }) => {
    const scale = Math.min(4, Math.max(0.05, camera.scale * factor));
    const ratio = scale / camera.scale;
    setMoved({ scale, x: around.x - (around.x - camera.x) * ratio, y: around.y - (around.y - camera.y) * ratio });
  };
  return {
    transform: `translate(${camera.x} ${camera.y}) scale(${camera.scale})`,
    zoom,
    fit: () => setMoved(fitted(content, frame, 0)),
    handlers: {
      onWheel(event: WheelEvent) {
        event.preventDefault();
        const corner = element.current?.getBoundingClientRect() ?? { x: 0, y: 0 };
        if (event.ctrlKey || event.metaKey)
          zoom(Math.exp(-event.deltaY / 300), { x: event.clientX - corner.x, y: event.clientY - corner.y });
        else pan(-event.deltaX, -event.deltaY);
      },
      onPointerDown(event: PointerEvent) {
        drag.current = { x: event.clientX - camera.x, y: event.clientY - camera.y };
      },
      onPointerMove(event: PointerEvent) {
        if (event.buttons === 0) drag.current = null;
        if (drag.current) setMoved({ ...camera, x: event.clientX - drag.current.x, y: event.clientY - drag.current.y });
      },
    },
  };
}
