import type { Citation } from '../../graph-runtime/node-api/spec.ts';

export const papers = {
  burt1983: { authors: 'Burt and Adelson', year: 1983, title: 'The Laplacian Pyramid as a Compact Image Code' },
  chambon2021: {
    authors: 'Chambon, Heitz and Belcour',
    year: 2021,
    title: 'Passing Multi-Channel Material Textures to a 3-Channel Loss',
  },
  debonet1997: {
    authors: 'De Bonet',
    year: 1997,
    title: 'Multiresolution Sampling Procedure for Analysis and Synthesis of Texture Images',
  },
  efros1999: { authors: 'Efros and Leung', year: 1999, title: 'Texture Synthesis by Non-parametric Sampling' },
  efros2001: { authors: 'Efros and Freeman', year: 2001, title: 'Image Quilting for Texture Synthesis and Transfer' },
  frankot1988: {
    authors: 'Frankot and Chellappa',
    year: 1988,
    title: 'A Method for Enforcing Integrability in Shape from Shading Algorithms',
  },
  galerne2011: {
    authors: 'Galerne, Gousseau and Morel',
    year: 2011,
    title: 'Random Phase Textures: Theory and Synthesis',
  },
  gatys2015: {
    authors: 'Gatys, Ecker and Bethge',
    year: 2015,
    title: 'Texture Synthesis Using Convolutional Neural Networks',
  },
  gatys2016: {
    authors: 'Gatys, Ecker and Bethge',
    year: 2016,
    title: 'Image Style Transfer Using Convolutional Neural Networks',
  },
  heeger1995: { authors: 'Heeger and Bergen', year: 1995, title: 'Pyramid-Based Texture Analysis/Synthesis' },
  heitz2021: {
    authors: 'Heitz, Vanhoey, Chambon and Belcour',
    year: 2021,
    title: 'A Sliced Wasserstein Loss for Neural Texture Synthesis',
  },
  kwatra2003: {
    authors: 'Kwatra, Schödl, Essa, Turk and Bobick',
    year: 2003,
    title: 'Graphcut Textures: Image and Video Synthesis Using Graph Cuts',
  },
  kwatra2005: {
    authors: 'Kwatra, Essa, Bobick and Kwatra',
    year: 2005,
    title: 'Texture Optimization for Example-based Synthesis',
  },
  liu2016: {
    authors: 'Liu, Gousseau and Xia',
    year: 2016,
    title: 'Texture Synthesis Through Convolutional Neural Networks and Spectrum Constraints',
  },
  moisan2011: { authors: 'Moisan', year: 2011, title: 'Periodic Plus Smooth Image Decomposition' },
  mordvintsev2021: {
    authors: 'Mordvintsev, Niklasson and Randazzo',
    year: 2021,
    title: 'Texture Generation with Neural Cellular Automata',
  },
  olah2017: { authors: 'Olah, Mordvintsev and Schubert', year: 2017, title: 'Feature Visualization' },
  pitie2005: {
    authors: 'Pitié, Kokaram and Dahyot',
    year: 2005,
    title: 'N-Dimensional Probability Density Function Transfer and its Application to Colour Transfer',
  },
  portilla2000: {
    authors: 'Portilla and Simoncelli',
    year: 2000,
    title: 'A Parametric Texture Model Based on Joint Statistics of Complex Wavelet Coefficients',
  },
  risser2017: {
    authors: 'Risser, Wilmot and Barnes',
    year: 2017,
    title: 'Stable and Controllable Neural Texture Synthesis and Style Transfer Using Histogram Losses',
  },
  sendik2017: { authors: 'Sendik and Cohen-Or', year: 2017, title: 'Deep Correlations for Texture Synthesis' },
  simoncelli1995: {
    authors: 'Simoncelli and Freeman',
    year: 1995,
    title: 'The Steerable Pyramid: A Flexible Architecture for Multi-Scale Derivative Computation',
  },
  simonyan2015: {
    authors: 'Simonyan and Zisserman',
    year: 2015,
    title: 'Very Deep Convolutional Networks for Large-Scale Image Recognition',
  },
  wei2000: {
    authors: 'Wei and Levoy',
    year: 2000,
    title: 'Fast Texture Synthesis Using Tree-structured Vector Quantization',
  },
  wu2000: { authors: 'Wu, Zhou and Feng', year: 2000 },
} satisfies Record<string, Citation>;
