import { type RefCallback, useCallback, useEffect, useRef, useState } from 'react';
import { CodeEditor, type EditorOptions } from './code-editor.ts';

type Options = Omit<EditorOptions, 'onText'>;

/** A ref for the element that is to hold the editor, the text as it was at the last pause in typing, and the editor. */
export function useCodeEditor(options: Options): [RefCallback<HTMLDivElement>, string, CodeEditor | undefined] {
  const latest = useRef(options);
  const [text, setText] = useState(options.value);
  const [editor, setEditor] = useState<CodeEditor>();
  useEffect(() => void (latest.current = options));
  const attach = useCallback((parent: HTMLDivElement) => {
    const made = new CodeEditor(parent, {
      ...latest.current,
      onText: setText,
      onChange: (next, gesture) => latest.current.onChange(next, gesture),
      onRun: () => latest.current.onRun(),
    });
    setEditor(made);
    return (): void => made.destroy();
  }, []);
  useEffect(() => editor?.follow(options.value), [editor, options.value]);
  return [attach, text, editor];
}
