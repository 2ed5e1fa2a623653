import type { Citation } from '../../graph-runtime/spec.ts';

export const papers = {
  efros2001: { authors: 'Efros and Freeman', year: 2001, title: 'Image Quilting for Texture Synthesis and Transfer' },
  gatys2015: {
    authors: 'Gatys, Ecker and Bethge',
    year: 2015,
    title: 'Texture Synthesis Using Convolutional Neural Networks',
  },
  simonyan2015: {
    authors: 'Simonyan and Zisserman',
    year: 2015,
    title: 'Very Deep Convolutional Networks for Large-Scale Image Recognition',
  },
} satisfies Record<string, Citation>;
