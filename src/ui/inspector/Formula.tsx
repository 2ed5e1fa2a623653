import katex from 'katex';
import 'katex/dist/katex.min.css';
import { type ReactNode, useLayoutEffect, useRef } from 'react';

export default function Formula({ tex }: { tex: string }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (box.current) katex.render(tex, box.current, { displayMode: true, throwOnError: false });
  }, [tex]);
  return <div className="formula" ref={box} />;
}
