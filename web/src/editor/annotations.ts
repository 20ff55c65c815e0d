// Draws results into the editor. They move with the text until new ones arrive.
import { RangeSet, StateEffect, StateField, type Range, type Text } from "@codemirror/state";
import { Decoration, EditorView, gutter, GutterMarker, WidgetType, type DecorationSet } from "@codemirror/view";
import { partsOf, symbols, worstOf, type Mark } from "../model/outcome";

export interface Annotations {
  values: { line: number; text: string; isExit: boolean; isActive: boolean }[];
  marks: Mark[];
  highlightedLine: number;
}

/** The analyser counts columns in code points, and the editor in UTF-16 units. */
export function offsetOf(text: Text, line: number, column: number): number {
  if (line > text.lines) return text.length;
  const { from, text: content } = text.line(Math.max(1, line));
  return (
    from +
    Array.from(content)
      .slice(0, Math.max(0, column - 1))
      .join("").length
  );
}

/** The word or the character at a place, or at the end of a line the character before it. */
export function rangeAt(text: Text, line: number, column: number): { from: number; to: number } {
  const from = offsetOf(text, line, column);
  const token = /^(\w+|.)/u.exec(text.sliceString(from, text.lineAt(from).to))?.[0];
  return token ? { from, to: from + token.length } : { from: Math.max(text.lineAt(from).from, from - 1), to: from };
}

type Value = Annotations["values"][number];

class ValueWidget extends WidgetType {
  constructor(
    readonly value: Value,
    readonly indent: string,
  ) {
    super();
  }

  override eq({ value, indent }: ValueWidget): boolean {
    const { text, isExit, isActive } = this.value;
    return text === value.text && isExit === value.isExit && isActive === value.isActive && this.indent === indent;
  }

  toDOM(): HTMLElement {
    const maxLength = 160;
    const { text, isExit, isActive } = this.value;
    const column = document.createElement(isExit ? "div" : "span");
    column.className = isExit ? "value-column at-exit" : "value-column";
    column.style.setProperty("--indent", this.indent);
    const pill = column.appendChild(document.createElement("span"));
    pill.className = isActive ? "value active" : "value";
    pill.title = text;
    for (const part of partsOf(text.length > maxLength ? `${text.slice(0, maxLength)}…` : text))
      pill.append(Object.assign(document.createElement("span"), { className: "conjunct", textContent: part }));
    return column;
  }
}

class VerdictMarker extends GutterMarker {
  constructor(readonly marks: Mark[]) {
    super();
  }

  override eq(other: VerdictMarker): boolean {
    return this.marks.length === other.marks.length && this.marks.every((mark, index) => mark === other.marks[index]);
  }

  override toDOM(): HTMLElement {
    const element = document.createElement("span");
    element.className = `badge ${worstOf(this.marks)}`;
    element.textContent = symbols[worstOf(this.marks)];
    element.title = this.marks.map(({ label, message }) => `${label}: ${message}`).join("\n");
    return element;
  }
}

function decorationsOf(text: Text, { values, highlightedLine }: Annotations): DecorationSet {
  const shown = values.filter(({ line }) => line >= 1 && line <= text.lines);
  const codeWidth = 2 + shown.reduce((widest, { line }) => Math.max(widest, text.line(line).length), 0);
  const ranges: Range<Decoration>[] = shown.map((value) => {
    let line = value.line;
    while (value.isExit && line < text.lines && /^\s*(}|end)\s*$/.test(text.line(line + 1).text)) line++;
    const widget = new ValueWidget(value, `max(min(${codeWidth}ch, 52%), min(${text.line(line).length + 1}ch, 82%))`);
    return Decoration.widget({ widget, side: value.isExit ? 2 : 1, block: value.isExit }).range(text.line(line).to);
  });
  if (highlightedLine >= 1 && highlightedLine <= text.lines)
    ranges.push(Decoration.line({ class: "linked-line" }).range(text.line(highlightedLine).from));
  return Decoration.set(ranges, true);
}

function markersOf(text: Text, marks: Mark[]): RangeSet<GutterMarker> {
  const byLine = new Map<number, Mark[]>();
  for (const mark of marks)
    if (mark.line >= 1 && mark.line <= text.lines) byLine.set(mark.line, [...(byLine.get(mark.line) ?? []), mark]);
  return RangeSet.of(
    [...byLine].map(([line, group]) => new VerdictMarker(group).range(text.line(line).from)),
    true,
  );
}

export const annotate = StateEffect.define<Annotations>();

const drawn = StateField.define<{ decorations: DecorationSet; markers: RangeSet<GutterMarker> }>({
  create: () => ({ decorations: Decoration.none, markers: RangeSet.of<GutterMarker>([]) }),
  update({ decorations, markers }, { effects, changes, newDoc }) {
    for (const effect of effects)
      if (effect.is(annotate))
        return { decorations: decorationsOf(newDoc, effect.value), markers: markersOf(newDoc, effect.value.marks) };
    return { decorations: decorations.map(changes), markers: markers.map(changes) };
  },
  provide: (field) => EditorView.decorations.from(field, ({ decorations }) => decorations),
});

export const annotations = [drawn, gutter({ class: "verdicts", markers: (view) => view.state.field(drawn).markers })];
