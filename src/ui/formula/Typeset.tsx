import katex from 'katex';
import 'katex/dist/katex.min.css';
import { type ReactNode, useLayoutEffect, useRef, useState } from 'react';

function Line({ tex }: { tex: string }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // Inline, so that a long line can break after an operator.
    if (box.current)
      katex.render(`\\displaystyle ${tex}`, box.current, { throwOnError: false, strict: false, trust: false });
  }, [tex]);
  return <div ref={box} />;
}

/** While the text has no TeX, as in the middle of a word, the last that it had stays, dimmed. */
export function Typeset({ lines }: { lines: string[] }): ReactNode {
  const [shown, setShown] = useState(lines);
  if (lines.length > 0 && lines !== shown) setShown(lines);
  return (
    <div
      className="formula-aside formula-typeset"
      role="group"
      aria-label="The typeset formula"
      tabIndex={0}
      data-stale={lines.length === 0}
    >
      {shown.map((tex, i) => (
        <Line key={i} tex={tex} />
      ))}
    </div>
  );
}
