import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { BackendChoice } from '../worker/api.ts';

export interface Settings {
  backend: BackendChoice;
  /** Solvers start after every edit, without waiting for Run. */
  autoRun: boolean;
  /** A mirror of the weights hub; empty for the hub itself. */
  hub: string;
}

export const useSettings = create<Settings>()(
  persist((): Settings => ({ backend: 'auto', autoRun: false, hub: '' }), { name: 'texloom-settings' }),
);
