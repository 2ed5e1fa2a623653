/** Each engine worker holds a Web Lock whose name starts with this. */
export const ENGINE_LOCK_PREFIX = 'texloom-engine-';
