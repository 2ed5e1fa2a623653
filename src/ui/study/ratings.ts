// The scores given in this browser. They are kept, so that a class can take turns and rate several textures.
import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';
import { csvLine } from '../../ops/csv.ts';
import { local } from '../storage/web-storage.ts';

export const QUESTIONS = {
  structure: "Does it keep the exemplar's arrangement?",
  originality: 'Is it new and clean, without plain repeats or faults?',
  semantics: 'Are the things in it still what they were?',
};
export type Question = keyof typeof QUESTIONS;

export type Rating = Record<Question, number> & {
  rater: string;
  texture: string;
  method: string;
  /** Its place in the shuffled order, from 1. */
  shown: number;
  seams: boolean;
};

export const useRatings = create<{ ratings: Rating[] }>()(
  persist(() => ({ ratings: [] as Rating[] }), { name: 'texloom-ratings', storage: createJSONStorage(() => local) }),
);

export function ratingsCsv(ratings: Rating[]): string {
  const columns = ['rater', 'texture', 'method', 'shown', 'structure', 'originality', 'semantics'] as const;
  const rows = ratings.map((rating) => [...columns.map((column) => rating[column]), rating.seams ? 'yes' : 'no']);
  return [[...columns, 'seams'], ...rows].map(csvLine).join('');
}
