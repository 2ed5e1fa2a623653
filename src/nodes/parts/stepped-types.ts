/** The types of node that can be stepped through one patch or pixel at a time. Only the first takes picks. */
export const STEPPED_TYPES = ['copy-solver', 'quilting', 'graph-cut', 'efros-leung', 'wei-levoy'] as const;
