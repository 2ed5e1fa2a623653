import { ChevronsLeft, ChevronsRight, Pause, Play, SkipBack, SkipForward, StepBack, StepForward } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../widgets/IconButton.tsx';
import { useTransportKeys } from './use-transport-keys.ts';

interface Props {
  step: number;
  /** The end of the timeline. */
  length: number;
  /** Whether there is a step after this one to go to just now. */
  canGoOn: boolean;
  /** With it there are buttons for that many steps at once. */
  stride?: number;
  playing: boolean;
  /** Steps per second. */
  speed: number;
  speeds: number[];
  /** What the last button does. */
  toEnd: { label: string; run: () => void };
  onStep: (by: number) => void;
  onSeek: (step: number) => void;
  onPlay: () => void;
  onPause: () => void;
  onSpeed: (speed: number) => void;
  children?: ReactNode;
}

/** The buttons, timeline and keys with which any solver is stepped through. */
export function Transport(props: Props): ReactNode {
  const { step, length, canGoOn, stride, playing, speed, speeds, toEnd, onSeek, onSpeed, children } = props;
  const canGo = (by: number): boolean => (by < 0 ? step > 0 : canGoOn);
  const go = (by: number) => (): void => void (canGo(by) && props.onStep(by));
  const toggle = (): void => (playing ? props.onPause() : void (canGoOn && props.onPlay()));
  useTransportKeys({ ',': go(-1), '.': go(1), '<': go(-(stride ?? 1)), '>': go(stride ?? 1), k: toggle });
  const stepButton = (icon: typeof Play, by: number, label: string, key: string): ReactNode => (
    <IconButton
      icon={icon}
      label={label}
      title={`${label} (${key})`}
      aria-keyshortcuts={key}
      disabled={!canGo(by)}
      onClick={go(by)}
    />
  );
  const playLabel = playing ? 'Pause' : 'Play slowly';
  return (
    <div className="playback" role="group" aria-label="Steps">
      <IconButton icon={SkipBack} label="To the start" disabled={step === 0} onClick={() => onSeek(0)} />
      {stride && stepButton(ChevronsLeft, -stride, `${stride} steps back`, '<')}
      {stepButton(StepBack, -1, 'Step back', ',')}
      <IconButton
        icon={playing ? Pause : Play}
        label={playLabel}
        title={`${playLabel} (K)`}
        aria-keyshortcuts="K"
        disabled={!playing && !canGoOn}
        onClick={toggle}
      />
      {stepButton(StepForward, 1, 'One step', '.')}
      {stride && stepButton(ChevronsRight, stride, `${stride} steps on`, '>')}
      <IconButton icon={SkipForward} label={toEnd.label} disabled={!canGoOn} onClick={toEnd.run} />
      <input
        type="range"
        aria-label="Timeline"
        title="Drag to see other steps"
        disabled={length === 0}
        max={length}
        value={step}
        onChange={({ target }) => onSeek(target.valueAsNumber)}
      />
      <select
        aria-label="Speed of slow play"
        title="Steps per second in slow play"
        value={speed}
        onChange={({ target }) => onSpeed(Number(target.value))}
      >
        {speeds.map((option) => (
          <option key={option} value={option}>
            {option}/s
          </option>
        ))}
      </select>
      {children}
    </div>
  );
}
