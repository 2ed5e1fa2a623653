import type { Automaton, Perception, Rule } from '../../../ops/automata/model.ts';
import type { SineNetwork } from '../../../ops/sine/network.ts';

/** A model that can generate a texture on its own. */
export type Generator = Automaton | SineNetwork;
/** A generator, or a part of one. */
export type Model = Generator | Perception | Rule;
