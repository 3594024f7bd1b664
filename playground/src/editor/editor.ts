import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  type DecorationSet,
} from "@codemirror/view";
import type { Message } from "../answers.ts";
import { PROGRAM_FILE } from "../calls.ts";
import { rangesIn, type Range } from "../offsets.ts";
import { highlighting } from "./highlighting.ts";

const setMark = StateEffect.define<Range | undefined>();
const redex = Decoration.mark({ class: "redex" });

/** The part of the program that the stepper reduces next. Any edit takes the mark away. */
const mark = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, transaction) {
    const effect = transaction.effects.find((each) => each.is(setMark));
    if (effect?.value) return Decoration.set(redex.range(effect.value.from, effect.value.to));
    return effect || transaction.docChanged ? Decoration.none : marks;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  readonly #view: EditorView;
  #isSetting = false;

  constructor(parent: Element, text: string, onEdit: (text: string) => void) {
    this.#view = new EditorView({
      parent,
      doc: text,
      extensions: [
        lineNumbers(),
        history(),
        highlightSpecialChars(),
        bracketMatching(),
        highlighting,
        mark,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Program" }),
        // Mod-Enter is the page's key for Run. Tab is not bound, so it moves on to the next control.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap, ...lintKeymap]),
        EditorView.updateListener.of((update) => {
          if (update.docChanged && !this.#isSetting) onEdit(update.state.doc.toString());
        }),
      ],
    });
  }

  /** Replaces the text, as one step that can be undone. */
  setText(text: string): void {
    const { doc } = this.#view.state;
    if (text === doc.toString()) return;
    this.#isSetting = true;
    this.#view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, annotations: isolateHistory.of("full") });
    this.#isSetting = false;
  }

  /** Underlines the messages that have a place in the program. */
  underline(messages: Message[]): void {
    const { state } = this.#view;
    const range = rangesIn(state.doc.toString());
    const diagnostics = messages.flatMap(({ level, message, help, place }) => {
      if (place?.file !== PROGRAM_FILE || level === "note") return [];
      return [{ ...range(place.bytes), severity: level, message: help ? `${message}\n${help}` : message }];
    });
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }

  mark(range: Range | undefined): void {
    this.#view.dispatch({ effects: setMark.of(range) });
    if (!range) return;
    // Only the editor scrolls. On a narrow screen the page must stay at the stepper's buttons.
    const { top } = this.#view.lineBlockAt(range.from);
    const scroller = this.#view.scrollDOM;
    if (top < scroller.scrollTop || top > scroller.scrollTop + scroller.clientHeight - 40) {
      scroller.scrollTop = top - scroller.clientHeight / 3;
    }
  }

  goTo(line: number, column = 1): void {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    const anchor = from + [...text].slice(0, column - 1).join("").length;
    this.#view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.#view.focus();
  }
}
