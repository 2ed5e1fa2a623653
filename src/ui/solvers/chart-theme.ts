// Makes a uPlot chart follow the theme. A canvas keeps the colours that it was drawn with.
import type uPlot from 'uplot';

/** A stroke or fill that reads a CSS variable, such as `--accent`, each time that the chart is drawn. */
export function themeColour(variable: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(variable);
}

export const THEMED_AXIS = {
  stroke: themeColour('--muted'),
  grid: { stroke: themeColour('--line'), width: 1 },
  ticks: { show: false },
  font: '10px system-ui',
  gap: 2,
} satisfies uPlot.Axis;

/** For a chart's `plugins`: draws it again whenever the theme changes. */
export function followTheme(): uPlot.Plugin {
  let observer: MutationObserver | undefined;
  return {
    hooks: {
      init(plot) {
        observer = new MutationObserver(() => plot.redraw(false));
        observer.observe(document.documentElement, { attributeFilter: ['data-theme'] });
      },
      destroy: () => observer?.disconnect(),
    },
  };
}
