import { type ReactNode, useId } from 'react';

interface Props {
  number: number;
  title: string;
  /** What the panel shows, in a sentence or two. */
  caption: ReactNode;
  tools?: ReactNode;
  children: ReactNode;
}

export function StepPanel({ number, title, caption, tools, children }: Props): ReactNode {
  const id = useId();
  return (
    <section className="step-panel" aria-labelledby={id}>
      <header>
        <span aria-hidden>{number}</span>
        <h3 id={id}>{title}</h3>
        {tools}
      </header>
      <div>{children}</div>
      <p>{caption}</p>
    </section>
  );
}

/** A picture with a line under it. */
export function Figure({ label, children }: { label: ReactNode; children: ReactNode }): ReactNode {
  return (
    <figure>
      {children}
      <figcaption>{label}</figcaption>
    </figure>
  );
}
