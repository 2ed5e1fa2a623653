import { withView } from '../../graph-runtime/document/link.ts';

/** Its own storage, Download, and opening the editor in a tab that has threads. */
const SANDBOX = 'allow-scripts allow-same-origin allow-downloads allow-popups allow-popups-to-escape-sandbox';

function escaped(text: string): string {
  return text.replace(/[&"<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** HTML that shows a link's picture and controls in another page. */
export function embedCode(link: string, title: string): string {
  const attributes = {
    title: title || 'Texloom',
    width: '100%',
    height: '600',
    style: 'border: 1px solid #8886; border-radius: 8px; box-sizing: border-box',
    loading: 'lazy',
    sandbox: SANDBOX,
    src: withView(link, 'embed'),
  };
  const pairs = Object.entries(attributes).map(([name, value]) => `${name}="${escaped(value)}"`);
  return `<iframe ${pairs.join(' ')}></iframe>`;
}
