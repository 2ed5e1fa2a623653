import { type ReactNode, useCallback, useEffect, useMemo, useRef } from 'react';

const TOKEN =
  /(#.*)|("""[^]*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|\b(?:and|as|class|def|elif|else|except|for|from|if|import|in|is|lambda|not|or|raise|return|try|while|with|yield|None|True|False)\b/g;
const HEADING = /^# ---- (.*?) -+$/m;
/** The section that is shown first. */
const LOSS = 'The loss';

function highlighted(code: string): ReactNode[] {
  const parts: ReactNode[] = [];
  let done = 0;
  for (const { 0: text, 1: comment, 2: string, index } of code.matchAll(TOKEN)) {
    const kind = comment ? 'comment' : string ? 'string' : 'keyword';
    parts.push(
      code.slice(done, index),
      <span key={index} className={`python-${kind}`}>
        {text}
      </span>,
    );
    done = index + text.length;
  }
  return [...parts, code.slice(done)];
}

/** An exported script, with a list of its sections to jump to. */
export function PythonSource({ name, code }: { name: string; code: string }): ReactNode {
  const view = useRef<HTMLPreElement>(null);
  const sections = useMemo(
    () =>
      code.split(/(?<=\n\n\n)(?=# ---- )/).map((text, i) => ({
        title: (i > 0 && HEADING.exec(text)?.[1]) || 'How to use it',
        parts: highlighted(text),
      })),
    [code],
  );
  const first = sections.findIndex(({ title }) => title === LOSS);
  const show = useCallback((index: number): void => {
    const section = view.current?.firstElementChild?.children[index];
    if (section instanceof HTMLElement) view.current?.scrollTo(0, index > 0 ? section.offsetTop - 8 : 0);
  }, []);
  useEffect(() => show(first), [show, first, code]);
  const jumps = [0, first, sections.length - 1];
  return (
    <div className="python-source">
      <div className="python-bar">
        <code>{name}</code>
        <nav aria-label="Sections of the script">
          {jumps.map((index) => (
            <button key={index} className="button quiet" onClick={() => show(index)}>
              {sections[index].title}
            </button>
          ))}
        </nav>
      </div>
      <pre ref={view} tabIndex={0} role="region" aria-label={name}>
        <code>
          {sections.map(({ parts }, i) => (
            <span key={i}>{parts}</span>
          ))}
        </code>
      </pre>
    </div>
  );
}
