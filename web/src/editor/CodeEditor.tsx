import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { useLayoutEffect, useRef } from "preact/hooks";
import { highlighting, languageNamed } from "./languages";

interface Props {
  /** Read once: give the component a new key for another text. */
  text: string;
  label: string;
  language: Parameters<typeof languageNamed>[0];
  extensions: Extension;
  onChange: (text: string) => void;
  /** Returns what undoes it. */
  connect?: (view: EditorView) => () => void;
}

const languageSlot = new Compartment();

export function CodeEditor({ text, label, language, extensions, onChange, connect }: Props) {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);

  useLayoutEffect(() => {
    const state = EditorState.create({
      doc: text,
      extensions: [
        lineNumbers(),
        extensions,
        history(),
        highlightSpecialChars(),
        bracketMatching(),
        indentOnInput(),
        highlighting,
        keymap.of([...defaultKeymap, ...historyKeymap]),
        languageSlot.of([]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) onChange(update.state.doc.toString());
        }),
      ],
    });
    const view = (editor.current = new EditorView({ state, parent: parent.current ?? undefined }));
    const disconnect = connect?.(view);
    return () => {
      disconnect?.();
      view.destroy();
    };
  }, []);

  useLayoutEffect(() => {
    let isCurrent = true;
    void languageNamed(language).then((support) => {
      if (isCurrent) editor.current?.dispatch({ effects: languageSlot.reconfigure(support) });
    });
    return () => void (isCurrent = false);
  }, [language]);

  return <div class="editor" ref={parent} />;
}
