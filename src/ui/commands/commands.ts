// The commands of the menus, the command palette and the shortcut list.
import { isLink } from '../../graph-runtime/document/link.ts';
import { redo, undo, useDocument } from '../documents/document.ts';
import { newDocument, openFile, openLink } from '../documents/open.ts';
import { useScope } from '../documents/scope.ts';
import { evaluate, stop } from '../engine/engine.ts';
import { downloadResult, saveToFile } from '../files/export.ts';
import { chooseAndOpen } from '../files/import-files.ts';
import * as editing from '../graph/editing.ts';
import { select, selectedIds, useFlow } from '../graph/flow-state.ts';
import { isGroup, mainNode } from '../graph/nodes.ts';
import { openNodeIntoParts, opensIntoParts } from '../graph/open-parts.ts';
import { fitGraph, placeAt, placeInView, pointerOnCanvas, type Position } from '../graph/placement.ts';
import { currentLayout, hasCanvas } from '../shell/layout.ts';
import { attempt } from '../shell/notify.ts';
import { type Settings, useSettings } from '../shell/settings.ts';
import { type DialogName, showDialog, useWorkspace } from '../shell/workspace.ts';
import { isTextureGraph } from '../texture/texture-graph.ts';

export interface Command {
  label: string;
  section: 'Document' | 'Running' | 'Editing' | 'Groups' | 'View';
  /** Keyboard shortcuts, as displayed. Ctrl means Command on a Mac. */
  keys?: string[];
  /** The shortcuts also work in a text field. */
  inText?: boolean;
  /** The browser handles the shortcut and fires a clipboard event. */
  native?: boolean;
  enabled?: () => boolean;
  checked?: () => boolean;
  run: () => unknown;
}

/** The position for a new item: at the context menu, under the pointer, or in the middle of the view. */
export function insertPosition(): Position {
  const at = useWorkspace.getState().menu?.at ?? pointerOnCanvas();
  return at ? placeAt(at) : placeInView();
}

export function paste(text: string, place = insertPosition()): Promise<void> {
  if (isLink(text.trim())) return openLink(text.trim());
  // The start page has no graph to paste into.
  return currentLayout() === 'start'
    ? openFile({ name: 'The pasted graph', bytes: new TextEncoder().encode(text) })
    : editing.pasteText(text, place);
}

/** Switches between the graph and the simple view, or the texture view for a texture graph. */
export function toggleSimpleView(): void {
  const shown = onCanvas();
  useDocument.setState({ path: [] });
  select();
  useWorkspace.setState({ pinned: undefined, viewerExpanded: false });
  useSettings.setState(isTextureGraph(useDocument.getState().document) ? { textureView: shown } : { simple: shown });
}

export function showStartPage(): void {
  select();
  useWorkspace.setState({ startPage: true });
}

function togglePin(): void {
  const { selected, pinned } = useWorkspace.getState();
  const { graph, catalog } = useScope.getState();
  const node = graph.nodes.find(({ id }) => id === selected) ?? mainNode(graph);
  const port = Object.keys(catalog.get(node?.type ?? '')?.outputs ?? {}).at(0);
  const next = node && port && node.id !== pinned?.node ? { node: node.id, port } : undefined;
  useWorkspace.setState({ pinned: next, comparing: false });
}

/** The selected node if it opens into parts; with nothing selected, the graph's only such node. */
function closedNodeId(): string | undefined {
  const nodes = hasSelection() ? editing.selectedNodes() : useScope.getState().graph.nodes;
  const closed = nodes.filter(opensIntoParts);
  return onCanvas() && closed.length === 1 ? closed[0].id : undefined;
}

const onCanvas = (): boolean => hasCanvas(currentLayout());
const hasSelection = (): boolean => selectedIds().size > 0;
const hasSelectedNode = (): boolean => editing.selectedNodes().length > 0;
const onlySelectedId = (): string => (selectedIds().size === 1 ? [...selectedIds()][0] : '');
const isGroupSelected = (): boolean => onlySelectedId() !== '' && editing.selectedNodes().some(isGroup);
const copy = (): Promise<void> => navigator.clipboard.writeText(editing.selectionText() ?? '');
const dialog = (name: DialogName) => (): void => showDialog(name);
const theme = (value: Settings['theme'], label: string): Omit<Command, 'section'> => ({
  label,
  checked: () => useSettings.getState().theme === value,
  run: () => useSettings.setState({ theme: value }),
});

function inSection<Id extends string>(
  section: Command['section'],
  commands: Record<Id, Omit<Command, 'section'>>,
): Record<Id, Command> {
  const entries = Object.entries<Omit<Command, 'section'>>(commands).map(
    ([id, command]) => [id, { ...command, section }] as const,
  );
  return Object.fromEntries(entries) as Record<Id, Command>;
}

export const COMMANDS = {
  ...inSection('Document', {
    start: { label: 'Start page', run: showStartPage },
    new: { label: 'New', run: newDocument },
    newLoss: { label: 'New loss', run: async () => (await import('../formula/new-loss.ts')).newLoss() },
    open: { label: 'Open…', keys: ['Ctrl+O'], inText: true, run: chooseAndOpen },
    presets: { label: 'Presets…', run: dialog('presets') },
    lessons: { label: 'Lessons…', run: dialog('lessons') },
    documents: { label: 'My documents…', run: dialog('documents') },
    save: { label: 'Save', keys: ['Ctrl+S'], inText: true, run: saveToFile },
    download: {
      label: 'Download the result',
      keys: ['Ctrl+E'],
      enabled: () => mainNode(useScope.getState().graph) !== undefined,
      run: () => downloadResult(mainNode(useScope.getState().graph)?.id ?? ''),
    },
    downloadWithGraph: {
      label: 'Download it with the graph and its photos',
      enabled: () => mainNode(useScope.getState().graph) !== undefined,
      run: () => downloadResult(mainNode(useScope.getState().graph)?.id ?? '', undefined, undefined, true),
    },
    savePreset: { label: 'Save as a preset…', run: dialog('savePreset') },
    collection: { label: 'My collection…', run: dialog('collection') },
    pytorch: { label: 'Export to PyTorch…', run: dialog('pytorch') },
    share: { label: 'Share…', run: dialog('share') },
    storage: { label: 'Storage…', run: dialog('storage') },
  }),
  ...inSection('Running', {
    run: { label: 'Run', keys: ['Ctrl+Enter'], inText: true, run: () => evaluate('run') },
    stop: { label: 'Stop', keys: ['Ctrl+.'], inText: true, run: stop },
    history: { label: 'History…', run: dialog('history') },
    trials: { label: 'Try on all samples…', run: dialog('trials') },
    leaveOneOut: { label: 'Leave one out…', run: dialog('leaveOneOut') },
  }),
  ...inSection('Editing', {
    undo: { label: 'Undo', keys: ['Ctrl+Z'], run: undo },
    redo: { label: 'Redo', keys: ['Ctrl+Shift+Z', 'Ctrl+Y'], run: redo },
    add: {
      label: 'Add a node…',
      keys: ['/'],
      enabled: onCanvas,
      run() {
        const at = useWorkspace.getState().menu?.at;
        useWorkspace.setState(at ? { quickAdd: { at } } : { paletteOpen: true });
        document.querySelector<HTMLElement>('.palette input')?.focus();
      },
    },
    wire: {
      label: "Wire the node's inputs",
      keys: ['W'],
      enabled: () => hasSelectedNode() && onlySelectedId() !== '',
      run: () => document.querySelector<HTMLElement>('.wiring select')?.focus(),
    },
    selectAll: {
      label: 'Select all',
      keys: ['Ctrl+A'],
      enabled: onCanvas,
      run: () => select(...useFlow.getState().nodes.map(({ id }) => id)),
    },
    copy: { label: 'Copy', keys: ['Ctrl+C'], native: true, enabled: hasSelection, run: copy },
    cut: {
      label: 'Cut',
      keys: ['Ctrl+X'],
      native: true,
      enabled: hasSelection,
      run: () => copy().then(editing.deleteSelection),
    },
    paste: {
      label: 'Paste',
      keys: ['Ctrl+V'],
      native: true,
      enabled: onCanvas,
      async run() {
        const place = insertPosition();
        await paste(await navigator.clipboard.readText(), place);
      },
    },
    duplicate: { label: 'Duplicate', keys: ['Ctrl+D'], enabled: hasSelection, run: editing.duplicateSelection },
    delete: {
      label: 'Delete',
      keys: ['Delete', 'Backspace'],
      enabled: () => hasSelection() || useFlow.getState().edges.some(({ selected }) => selected),
      run: editing.deleteSelection,
    },
    rename: {
      label: 'Rename',
      keys: ['F2'],
      enabled: () => onlySelectedId() !== '',
      run: () => useWorkspace.setState({ renaming: onlySelectedId() }),
    },
    bypass: { label: 'Bypass', keys: ['B'], enabled: hasSelectedNode, run: () => editing.toggleSelection('bypassed') },
    collapse: {
      label: 'Collapse',
      keys: ['C'],
      enabled: hasSelectedNode,
      run: () => editing.toggleSelection('collapsed'),
    },
    note: {
      label: 'Add a note',
      keys: ['N'],
      enabled: onCanvas,
      run: () => editing.annotate('note', insertPosition()),
    },
    frame: {
      label: 'Add a frame',
      keys: ['F'],
      enabled: onCanvas,
      run: () => editing.annotate('frame', insertPosition()),
    },
    arrange: {
      label: 'Arrange automatically',
      keys: ['L'],
      enabled: onCanvas,
      async run() {
        (await import('../graph/arrange.ts')).arrange();
        fitGraph();
      },
    },
  }),
  ...inSection('Groups', {
    group: { label: 'Group', keys: ['Ctrl+G'], enabled: hasSelectedNode, run: editing.groupSelection },
    ungroup: {
      label: 'Ungroup',
      keys: ['Ctrl+Shift+G'],
      enabled: isGroupSelected,
      run: () => editing.ungroup(onlySelectedId()),
    },
    openParts: {
      label: 'Open into parts',
      enabled: () => closedNodeId() !== undefined,
      run: () => openNodeIntoParts(closedNodeId() ?? ''),
    },
    enter: {
      label: 'Open the group',
      keys: ['O'],
      enabled: isGroupSelected,
      run: () => editing.enterGroup(onlySelectedId()),
    },
    leave: {
      label: 'Leave the group',
      keys: ['U'],
      enabled: () => useDocument.getState().path.length > 0,
      run: () => editing.leaveGroup(),
    },
    saveNode: { label: 'Save as a node…', enabled: isGroupSelected, run: dialog('saveNode') },
  }),
  ...inSection('View', {
    commands: { label: 'Command palette…', keys: ['Ctrl+K'], inText: true, run: dialog('commands') },
    shortcuts: { label: 'Keyboard shortcuts…', keys: ['?'], run: dialog('shortcuts') },
    fit: { label: 'Fit the graph', keys: ['H'], enabled: onCanvas, run: fitGraph },
    pin: { label: 'Pin in the viewer', keys: ['P'], enabled: onCanvas, run: togglePin },
    minimap: {
      label: 'Minimap',
      keys: ['M'],
      checked: () => useSettings.getState().minimap,
      run: () => useSettings.setState(({ minimap }) => ({ minimap: !minimap })),
    },
    simple: { label: 'Simple view', checked: () => !onCanvas(), run: toggleSimpleView },
    systemTheme: theme('system', "The system's theme"),
    lightTheme: theme('light', 'Light theme'),
    darkTheme: theme('dark', 'Dark theme'),
  }),
};

export type CommandId = keyof typeof COMMANDS;

/** The commands that are enabled on the start page. */
const ON_START_PAGE = new Set<Command>(
  (
    [
      'new',
      'newLoss',
      'collection',
      'open',
      'presets',
      'lessons',
      'documents',
      'storage',
      'commands',
      'shortcuts',
      'systemTheme',
      'lightTheme',
      'darkTheme',
    ] as const
  ).map((id) => COMMANDS[id]),
);

export function isEnabled(command: Command): boolean {
  return (currentLayout() !== 'start' || ON_START_PAGE.has(command)) && command.enabled?.() !== false;
}

export function runCommand({ label, run }: Pick<Command, 'label' | 'run'>): void {
  void attempt(`"${label.replace('…', '')}" failed`, () => Promise.resolve(run()));
}

export function keysText(keys: string): string {
  return /Mac|iP/.test(navigator.userAgent) ? keys.replace('Ctrl', 'Cmd') : keys;
}
